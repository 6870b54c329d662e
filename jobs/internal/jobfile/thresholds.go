package jobfile

import (
	"cmp"
	"math"

	"dropflow/internal/model"
	"dropflow/jobs/internal/document"
)

// The least neck and gap, over the smallest radius. The caps that replace them need points some fifty and ten times closer.
const thinnestNeck, thinnestGap = 1e-3, 1e-4

// readThresholds reads [breakup] and [coalescence]. A length that is left at 0 gets its default from [reader.setLengths].
func (r *reader) readThresholds() {
	if t := r.section("breakup"); t.Given() {
		r.Problem.Breakup = &model.Breakup{Neck: t.Real("neck", 0, document.Positive()), Smallest: t.Real("smallest", 0, document.Positive())}
	}
	if t := r.section("coalescence"); t.Given() {
		r.Problem.Coalescence = &model.Coalescence{Gap: t.Real("gap", 0, document.Positive()), Delay: t.Real("delay", 0, document.NotNegative())}
	}
	if r.Problem.ChangesTopology() && !r.Problem.Numerics.Refine {
		r.doc.Fault("numerics.refine", "must be true with [breakup] or [coalescence], since the new surfaces are far sharper than a drop")
	}
	if r.Problem.ChangesTopology() || r.Problem.Contact != nil && r.Problem.Contact.Range == 0 {
		r.setLengths(r.smallestRadius())
	}
}

// smallestRadius returns that of the drops and particles at the start, or +Inf.
func (r *reader) smallestRadius() float64 {
	if r.Start != "" {
		return r.smallestAtStart()
	}
	smallest := math.Inf(1)
	for _, d := range r.drops {
		if d.Shape != nil {
			smallest = min(smallest, d.Shape.Radius())
		}
	}
	return smallest
}

// setLengths gives contact and the thresholds their defaults for the smallest radius, and checks them against it.
func (r *reader) setLengths(radius float64) {
	p := r.Problem
	if math.IsInf(radius, 1) { // there are no drops
		p.Contact, p.Breakup, p.Coalescence = nil, nil, nil
	}
	if p.Contact != nil {
		p.Contact.Range = cmp.Or(p.Contact.Range, radius/10)
	}
	const tooThin = "must be at least %.3g, which is %g of the smallest radius; found %g"
	const roundedAdvice = 0.995 // so that the three digits of that message are enough
	if b := p.Breakup; b != nil {
		b.Neck = cmp.Or(b.Neck, radius/20)
		b.Smallest = cmp.Or(b.Smallest, 2*b.Neck)
		switch {
		case b.Neck < roundedAdvice*thinnestNeck*radius:
			r.doc.Fault("breakup.neck", tooThin, thinnestNeck*radius, thinnestNeck, b.Neck)
		case b.Smallest < b.Neck:
			r.doc.Fault("breakup.smallest", "must be at least breakup.neck, %g, or a thread would be cut into crumbs; found %g", b.Neck, b.Smallest)
		}
	}
	if c := p.Coalescence; c != nil {
		c.Gap = cmp.Or(c.Gap, radius/100)
		switch {
		case c.Gap < roundedAdvice*thinnestGap*radius:
			r.doc.Fault("coalescence.gap", tooThin, thinnestGap*radius, thinnestGap, c.Gap)
		case roundedAdvice*c.Gap > radius/4:
			r.doc.Fault("coalescence.gap", "must be at most %.3g, which is a quarter of the smallest radius; found %g", radius/4, c.Gap)
		}
	}
}
