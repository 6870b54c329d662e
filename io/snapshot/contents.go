package snapshot

// Summary is what a snapshot says of the system as a whole.
type Summary struct {
	Time       float64 `saved:"/time"`
	Step       int     `saved:"/step"`
	StepSize   float64 `saved:"/step_size"`   // proposed for the next step; 0 before the first
	StopReason string  `saved:"/stop_reason"` // empty unless the run ended or was stopped here

	Box        [2]float64 `saved:"/box"`        // the periods
	BoxCorner  [2]float64 `saved:"/box_corner"` // the lower left one, as it is drawn
	Channel    bool       `saved:"channel"`     // if so, the last two solids are the bottom and top walls
	Surfactant bool       `saved:"surfactant"`
	Capillary  float64    `saved:"/capillary"`

	MeanVelocity      [2]float64    `saved:"/mean_velocity"`     // in a box
	FlowRate          float64       `saved:"/flow_rate"`         // in a channel
	PressureGradient  [2]float64    `saved:"/pressure_gradient"` // in a channel, y is 0
	RelativeViscosity float64       `saved:"/relative_viscosity"`
	DropStress        [2][2]float64 `saved:"/drop_stress"`
	MinGap            float64       `saved:"/min_gap"`
	Forces            [][2]float64  `saved:"/solids/force"` // on each solid and wall
	Torques           []float64     `saved:"/solids/torque"`

	DropCount        int        `saved:"/drop_count"`
	DropPoints       int        `saved:"/drop_points"`
	SolidPoints      int        `saved:"/solid_points"`
	AreaFraction     float64    `saved:"/area_fraction"`      // of the space that solids and walls leave free
	MeanDropVelocity [2]float64 `saved:"/mean_drop_velocity"` // of the centroids, weighted by area
	MeanDeformation  float64    `saved:"/mean_deformation"`
	MaxDeformation   float64    `saved:"/max_deformation"`
	AreaDrift        float64    `saved:"/area_drift"` // the largest relative change of any drop since t = 0
	MassDrift        float64    `saved:"/mass_drift"` // likewise

	VelocitySolves  int `saved:"/velocity_solves"` // this and the next two are totals since t = 0
	GMRESIterations int `saved:"/gmres_iterations"`
	RejectedSteps   int `saved:"/rejected_steps"`

	// AreaCorrection is the largest sum, for any drop, of the relative changes by which its area has been restored.
	AreaCorrection float64 `saved:"/area_correction"`

	// Sheared says that the box is a Lees–Edwards one, whose second period is (Strain·Box[1], Box[1]).
	Sheared     bool    `saved:"sheared"`
	ShearRate   float64 `saved:"/shear_rate"`
	ShearStress float64 `saved:"/shear_stress"`
	Strain      float64 `saved:"/strain"`
	// Unbounded says that the fluid fills the plane. Box is then only a rectangle round the drops.
	Unbounded        bool          `saved:"unbounded"`
	VelocityGradient [2][2]float64 `saved:"/velocity_gradient"` // far away in the unbounded plane

	ParticleCount  int `saved:"/particle_count"` // of rigid particles
	ParticlePoints int `saved:"/particle_points"`

	// MinNeck is the least width of any drop at a neck. It is the box's longer side if there is none, and 0 in a snapshot that lacks it.
	MinNeck float64 `saved:"/min_neck"`
}

// Drop is what a snapshot says of one drop as a whole.
type Drop struct {
	Points    int     `saved:"points"`
	Area      float64 `saved:"/drops/area"`
	Perimeter float64 `saved:"/drops/perimeter"`
	// Centroid is never wrapped into the box. CentroidVelocity is also the mean velocity inside the drop.
	Centroid         [2]float64 `saved:"/drops/centroid"`
	CentroidVelocity [2]float64 `saved:"/drops/centroid_velocity"`
	// Deformation is Taylor's (L − B)/(L + B) of the ellipse with the same second moments, and
	// Inclination the angle from the x axis to its long axis, in (−π/2, π/2].
	Deformation        float64    `saved:"/drops/deformation"`
	Inclination        float64    `saved:"/drops/inclination"`
	SurfactantMass     float64    `saved:"/drops/surfactant_mass"`
	ConcentrationRange [2]float64 `saved:"/drops/concentration_range"` // the least and the greatest at its points; zeros for a clean drop
	ViscosityRatio     float64    `saved:"/drops/viscosity_ratio"`
	BodyForce          [2]float64 `saved:"/drops/body_force"`
	// ID is the number that stays with the drop. It is its row, until drops break up or coalesce.
	ID int `saved:"/drops/id"`
}

// Interface is a drop's boundary, at points that run anticlockwise and are equispaced in a smooth
// periodic parameter.
type Interface struct {
	Position, Velocity [][2]float64
	Curvature          []float64
	Concentration      []float64 // nil for a clean drop
}

// Particle is a free rigid particle.
type Particle struct {
	// Centroid is never wrapped into the box, and Velocity is that of the centroid.
	Centroid [2]float64 `saved:"/particles/centroid"`
	Velocity [2]float64 `saved:"/particles/velocity"`
	// Angle is what it has turned anticlockwise since t = 0, not reduced by 2π, and Spin is the rate of that.
	Angle     float64 `saved:"/particles/angle"`
	Spin      float64 `saved:"/particles/spin"`
	Area      float64 `saved:"/particles/area"`
	Perimeter float64 `saved:"/particles/perimeter"`
	// BodyForce and Torque are those applied at the snapshot's time.
	BodyForce [2]float64 `saved:"/particles/body_force"`
	Torque    float64    `saved:"/particles/torque"`
	// Position is its boundary, as for an [Interface].
	Position [][2]float64
}
