package ewald_test

import (
	"fmt"
	"log"

	"dropflow/ewald"
)

// A square array of point forces. Between them the fluid flows back, since the mean velocity is zero.
func Example() {
	plan, err := ewald.NewPlan(ewald.Config{Box: [2]float64{1, 1}, Tolerance: 1e-10, Points: 2})
	if err != nil {
		log.Fatal(err)
	}
	points := []complex128{0, 0.5 + 0.5i}
	plan.SetPoints(points, 1) // the first is a source; both are targets
	u := make([]complex128, len(points))
	plan.Sum(u, ewald.Sources{Force: []complex128{1}})
	fmt.Printf("%.8f\n", real(u[1])) // −(log 2)/8π
	// Output: -0.02757945
}
