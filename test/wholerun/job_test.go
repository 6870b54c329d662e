package wholerun

import (
	"fmt"
	"math"
	"strings"
)

// A job is the text of a job file, in a form that can be moved and mirrored.
type job struct {
	// sections writes the domain and its drive.
	sections func(v view) string
	bodies   []body
	rest     string // the sections that no view changes

	tolerance, end float64
	// compared is the last time at which the run is held to the promise, and interval is the time between such checks.
	compared, interval float64
	// shift is a move of the whole job that leaves its flow as it is.
	shift complex128
}

// A body is a circle, or an ellipse of the same area.
type body struct {
	section        string
	centre, weight complex128
	radius, aspect float64
	keys           string
}

// A view moves a job along a vector, after it may have mirrored it in the line x = 0.
type view struct {
	shift    complex128
	mirrored bool
}

// sign is that of the x component of a vector in the view.
func (v view) sign() float64 {
	if v.mirrored {
		return -1
	}
	return 1
}

func (v view) vector(z complex128) complex128 { return complex(v.sign()*real(z), imag(z)) }

// x returns an expression for the job's own x.
func (v view) x() string { return fmt.Sprintf("(%v*(x - %v))", v.sign(), real(v.shift)) }

func pair(z complex128) string { return fmt.Sprintf("[%v, %v]", real(z), imag(z)) }

func (j *job) text(v view) string {
	var text strings.Builder
	text.WriteString(j.sections(v))
	for _, b := range j.bodies {
		fmt.Fprintf(&text, "[[%s]]\ncenter = %s\n%s", b.section, pair(v.vector(b.centre)+v.shift), b.keys)
		if b.aspect > 1 {
			fmt.Fprintf(&text, "axes = %s\n", pair(complex(b.reach(), b.radius/math.Sqrt(b.aspect))))
		} else {
			fmt.Fprintf(&text, "radius = %v\n", b.radius)
		}
		if b.weight != 0 {
			fmt.Fprintf(&text, "body_force = %s\n", pair(v.vector(b.weight)))
		}
	}
	fmt.Fprintf(&text, "%s[time]\nend = %v\ntolerance = %v\n[output]\nevery = 0\ninterval = %v\n", j.rest, j.end, j.tolerance, j.interval)
	return text.String()
}

// reach is the radius of the circle round the body.
func (b body) reach() float64 { return b.radius * math.Sqrt(max(b.aspect, 1)) }
