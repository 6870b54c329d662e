package kernels

import "math"

// addSingle adds to sums what cluster k and each of its neighbours, of which there is at least one, do to each other by
// the sources of the kinds that are present. sums is as for deposit, and holds k.
// It has the formulas of interactStokeslets and interactStresslets, which are in method.md, "The prolate split".
func (present kind) addSingle(b *singleBatch, clusters []singleCluster, neighbours []int32, sums []clusterSum, first, k int) {
	t, here := &clusters[k], &sums[k-first]
	for _, neighbour := range neighbours {
		s, there := &clusters[neighbour], &sums[min(uint(int(neighbour)-first), uint(len(sums)-1))]
		if there == here { // its pairs with itself come both ways as it is
			there = &sums[len(sums)-1]
		}
		for pair := range singleLanes {
			i, j := pair/ClusterSize, pair%ClusterSize
			x, y := (t.x[i]-s.x[j])+(t.xRest[i]-s.xRest[j]), (t.y[i]-s.y[j])+(t.yRest[i]-s.yRest[j])
			rho := x*x + y*y
			if !(rho > b.nearest2[0] && rho < b.cutoff2[0]) {
				continue
			}
			e, smooth, decline := b.evaluate(rho)
			inverse := 1 / rho
			dyadic := e * inverse
			if present&stokeslets != 0 {
				isotropic := smooth + b.log(rho)
				xx, xy, yy := isotropic+dyadic*x*x, dyadic*x*y, isotropic+dyadic*y*y
				here.add(i, xx*s.fx[j]+xy*s.fy[j], xy*s.fx[j]+yy*s.fy[j])
				there.add(j, xx*t.fx[i]+xy*t.fy[i], xy*t.fx[i]+yy*t.fy[i])
			}
			if present&stresslets != 0 {
				linear, cubic, cos2 := decline-dyadic, decline+dyadic, x*x*inverse
				px, py, qx, qy := linear*x, linear*y, cubic*x*(4*cos2-3), cubic*y*(4*cos2-1)
				here.add(i, s.trace[j]*px+s.a[j]*(px-qx)+s.b[j]*(py-qy), s.trace[j]*py-s.a[j]*(py+qy)+s.b[j]*(px+qx))
				there.add(j, -(t.trace[i]*px + t.a[i]*(px-qx) + t.b[i]*(py-qy)), -(t.trace[i]*py - t.a[i]*(py+qy) + t.b[i]*(px+qx)))
			}
		}
	}
}

func (s *clusterSum) add(i int, x, y float32) { s.x[i], s.y[i] = s.x[i]+float64(x), s.y[i]+float64(y) }

// evaluate returns the three polynomials at r².
func (b *singleBatch) evaluate(rho float32) (e, smooth, decline float32) {
	t := rho*b.toUnit[0] - 1
	for i := range b.polynomials[:b.terms] {
		c := &b.polynomials[i]
		e, smooth, decline = e*t+c[0][0], smooth*t+c[1][0], decline*t+c[2][0]
	}
	return e, smooth, decline
}

// log returns −log(r²)/8π, with r² = m·2ᵏ and m in [√½, √2).
func (b *singleBatch) log(rho float32) (value float32) {
	bits := math.Float32bits(rho) - singleRootHalf
	m := math.Float32frombits(bits&(1<<singleMantissaBits-1) + singleRootHalf)
	for i := range b.logarithm {
		value = value*m + b.logarithm[i][0]
	}
	return value + float32(int32(bits)>>singleMantissaBits)*b.perExponent[0]
}
