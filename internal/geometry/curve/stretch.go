package curve

import (
	"math"
	"slices"

	"dropflow/internal/numerics/buffer"
)

// samplesFor returns the first of the fine samples that the parameters between two values need, and their number.
func (p *Interpolant) samplesFor(from, to float64) (first, count int) {
	cell := func(alpha float64) int { return int(math.Floor(alpha * float64(p.period) / (2 * math.Pi))) }
	return ((cell(from)-stencil/2+1)%p.period + p.period) % p.period, cell(to) - cell(from) + stencil
}

// Covers reports whether the interpolant, which may be only a stretch, serves the parameters between two values.
func (p *Interpolant) Covers(from, to float64) bool {
	first, count := p.samplesFor(from, to)
	return len(p.fine) == p.period || (first-p.first+p.period)%p.period+count <= len(p.fine)
}

// AppendStretch appends to a message the part of a whole interpolant that serves the parameters between two values.
func (p *Interpolant) AppendStretch(message []float64, from, to float64) []float64 {
	first, count := p.samplesFor(from, to)
	count = min(count, p.period)
	message = append(message, float64(p.period), float64(first), float64(count), real(p.slope), imag(p.slope))
	for i := range count {
		message = append(message, buffer.Floats(p.fine[(first+i)%p.period][:])...)
	}
	return message
}

// ReadStretch returns the stretch with which a message starts, and the rest of the message. Where it serves, it gives the very values of the whole.
func ReadStretch(message []float64) (*Interpolant, []float64) {
	const head, perSample = 5, 6
	end := head + perSample*int(message[2])
	fine := slices.Clone(buffer.View[[3]complex128](message[head:end]))
	return &Interpolant{fine: fine, period: int(message[0]), first: int(message[1]), slope: complex(message[3], message[4])}, message[end:]
}
