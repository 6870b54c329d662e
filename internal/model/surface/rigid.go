package surface

import "math"

// Rigid returns the law of a rigid particle's surface. It has no tension, and so no force of its own: what keeps its shape
// is its infinite viscosity (method.md, "Rigid particles").
func Rigid() Law { return Law{Capillary: math.Inf(1)} }
