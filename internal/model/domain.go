package model

// DomainKind is the name of a kind of domain, as snapshots save it.
type DomainKind string

// The kinds of domain.
const (
	Box     DomainKind = "box"
	Channel DomainKind = "channel"
	Sheared DomainKind = "sheared"
	Plane   DomainKind = "unbounded"
)

// Kind returns the kind of the problem's domain.
func (p *Problem) Kind() DomainKind {
	switch {
	case p.IsChannel():
		return Channel
	case p.Unbounded:
		return Plane
	case p.Ambient != nil:
		return Sheared
	}
	return Box
}
