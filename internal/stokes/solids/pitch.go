package solids

import (
	"math"

	"dropflow/internal/model"
)

// fewestInBed is how many closed solids make a bed.
const fewestInBed = 8

// findPitch returns the side of the square that a solid has to itself where the solids are, or +Inf if there are none.
// If they crowd into a part of the box, it is down to a third of what it would be were they spread out.
func findPitch(problem *model.Problem) float64 {
	const cellInPitches, rounds = 3, 4
	closed := problem.ClosedSolids()
	count := float64(len(closed))
	even := math.Sqrt(problem.Area() / count)
	pitch := even
	for round := 0; round < rounds && len(closed) >= fewestInBed; round++ {
		side, occupied := cellInPitches*pitch, map[[2]int]bool{}
		for k := range closed {
			z := problem.IntoBox(closed[k].Origin + closed[k].Points[0])
			occupied[[2]int{int(real(z) / side), int(imag(z) / side)}] = true
		}
		pitch = max(min(pitch, side*math.Sqrt(float64(len(occupied))/count)), even/3)
	}
	return pitch
}

// etaBesideBed returns the least η for a wall or a large solid, which is so deep, among grains of the given pitch.
// Flow through its surface meets their Darcy resistance, and takes a density of about depth/(η·pitch²) times
// its speed. The limit keeps the equation of the second kind on the scales that the preconditioner leaves out.
func etaBesideBed(depth, pitch float64) float64 {
	const factor, limit = 12, 20
	return min(factor*depth/pitch, limit) / pitch
}
