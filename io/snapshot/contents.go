package snapshot

// Summary is what a snapshot says of the system as a whole.
type Summary struct {
	Time       float64
	Step       int
	StepSize   float64 // proposed for the next step; 0 before the first
	StopReason string  // empty unless the run ended or was stopped here

	Box, BoxCorner [2]float64 // the periods, and the lower left corner as it is drawn
	Channel        bool       // if so, the last two solids are the bottom and top walls
	Surfactant     bool
	Capillary      float64

	MeanVelocity      [2]float64 // in a box
	FlowRate          float64    // in a channel
	PressureGradient  [2]float64 // in a channel, y is 0
	RelativeViscosity float64
	DropStress        [2][2]float64
	MinGap            float64
	Forces            [][2]float64 // on each solid and wall
	Torques           []float64

	DropCount, DropPoints, SolidPoints int
	AreaFraction                       float64    // of the space that solids and walls leave free
	MeanDropVelocity                   [2]float64 // of the centroids, weighted by area
	MeanDeformation, MaxDeformation    float64
	AreaDrift, MassDrift               float64 // the largest relative change of any drop since t = 0

	VelocitySolves, GMRESIterations, RejectedSteps int // totals since t = 0

	// AreaCorrection is the largest sum, for any drop, of the relative changes by which its area has been restored.
	AreaCorrection float64

	// Sheared says that the box is a Lees–Edwards one, whose second period is (Strain·Box[1], Box[1]).
	Sheared                        bool
	ShearRate, ShearStress, Strain float64
	// Unbounded says that the fluid fills the plane. Box is then only a rectangle round the drops.
	Unbounded        bool
	VelocityGradient [2][2]float64 // far away in the unbounded plane

	ParticleCount, ParticlePoints int // the rigid particles, and the points on them

	// MinNeck is the least width of any drop at a neck. It is the box's longer side if there is none, and 0 in a snapshot of dropflow 0.1.0.
	MinNeck float64
}

// Drop is what a snapshot says of one drop as a whole.
type Drop struct {
	Points          int
	Area, Perimeter float64
	// Centroid is never wrapped into the box. CentroidVelocity is also the mean velocity inside the drop.
	Centroid, CentroidVelocity [2]float64
	// Deformation is Taylor's (L − B)/(L + B) of the ellipse with the same second moments, and
	// Inclination the angle from the x axis to its long axis, in (−π/2, π/2].
	Deformation, Inclination float64
	SurfactantMass           float64
	ConcentrationRange       [2]float64 // the least and the greatest at its points; zeros for a clean drop
	ViscosityRatio           float64
	BodyForce                [2]float64
	// ID is the number that stays with the drop. It is its row, until drops break up or coalesce.
	ID int
}

// Interface is a drop's boundary, at points that run anticlockwise and are equispaced in a smooth
// periodic parameter.
type Interface struct {
	Position, Velocity [][2]float64
	Curvature          []float64
	Concentration      []float64 // nil for a clean drop
}
