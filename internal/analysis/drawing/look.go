package drawing

import (
	"fmt"
	"math"
	"slices"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/geometry/curve"
)

// A Look is the choices for a picture of scenes. The zero value shows each scene's window, with the colours of its groups.
type Look struct {
	View        []float64 // x and y of the lower left corner, then of the upper right
	Fill        Fill
	Map         Map
	Streamlines bool
	// Flow is needed for a map or streamlines. It is called once for each picture or frame, with the Path of the last scene.
	Flow measure.Flow
}

// Check refuses a user's word that is no fill or no map.
func (o *Look) Check() error {
	switch {
	case !slices.Contains([]Fill{ByGroup, ByNumber, ByDeformation, BySpeed, ByRadius, Clear}, o.Fill):
		return fmt.Errorf("drops cannot be coloured by %q: choose group, number, deformation, speed, radius or none", o.Fill)
	case !slices.Contains([]Map{NoMap, SpeedMap, PressureMap, VorticityMap}, o.Map):
		return fmt.Errorf("there is no map of %q: choose speed, pressure or vorticity", o.Map)
	}
	return nil
}

// A Fill says what the colour inside a body stands for.
type Fill string

// The fills.
const (
	ByGroup       Fill = ""
	ByNumber      Fill = "number"
	ByDeformation Fill = "deformation"
	BySpeed       Fill = "speed"
	ByRadius      Fill = "radius"
	Clear         Fill = "none"
)

// value returns what a scale of colours shows of one periodic image of a body, if it shows anything.
func (f Fill) value(s *Scene, b *Body, shift complex128) (value float64, has bool) {
	switch f {
	case ByDeformation:
		return b.Deformation, !math.IsNaN(b.Deformation)
	case ByRadius:
		return b.Radius(), true
	case BySpeed: // in a sheared box each row of images moves faster than the one below
		return curve.Abs(b.Velocity + complex(s.ShearRate*imag(shift), 0) - s.FrameVelocity), true
	}
	return 0, false
}

// A Map says what the colour behind the bodies stands for.
type Map string

// The maps.
const (
	NoMap        Map = ""
	SpeedMap     Map = "speed"
	PressureMap  Map = "pressure"
	VorticityMap Map = "vorticity"
)
