package kernels

import "math"

// collect copies the first count clusters of b.list into the batch, and clears their velocities.
func collect(b *batch, clusters []cluster, count int) {
	for slot, k := range b.list[:count] {
		c, j := &clusters[k], slot*ClusterSize
		for i := range ClusterSize {
			b.x[j+i], b.y[j+i], b.a[j+i], b.b[j+i], b.trace[j+i] = c.x[i], c.y[i], c.a[i], c.b[i], c.trace[i]
			b.fx[j+i], b.fy[j+i], b.ux[j+i], b.uy[j+i] = c.fx[i], c.fy[i], 0, 0
		}
	}
}

// distances sets rho, and the argument of the polynomials in gaussian.
func distances(b *batch, target *cluster, n int) {
	for i := range ClusterSize {
		for j := range n {
			x, y := target.x[i]-b.x[j], target.y[i]-b.y[j]
			rho := x*x + y*y
			b.rho[i*n+j], b.gaussian[i*n+j] = rho, min(rho*b.toUnit[0]-1, 1)
		}
	}
}

// distancesAndLogs also splits rho into mantissa and exponent.
func distancesAndLogs(b *batch, target *cluster, n int) {
	distances(b, target, n)
	for p, rho := range b.rho[:ClusterSize*n] {
		bits := math.Float64bits(rho) + (bitsOfOne - bitsOfRootHalf)
		b.exponent[p] = float64(int(bits>>52) - 1023)
		b.mantissa[p] = math.Float64frombits(bits&mantissaMask+bitsOfRootHalf) - mantissaCentre
	}
}

// polynomial sets dst to the polynomial at src, squared repeatedly. The length is a multiple of
// four, and the vector versions run on to the next multiple of eight vectors.
func polynomial(dst, src []float64, coefficients []float64, squarings int) {
	for i := 0; i+4 <= len(src); i += 4 {
		t0, t1, t2, t3 := src[i], src[i+1], src[i+2], src[i+3]
		var v0, v1, v2, v3 float64
		for _, c := range coefficients {
			v0, v1, v2, v3 = v0*t0+c, v1*t1+c, v2*t2+c, v3*t3+c
		}
		for range squarings {
			v0, v1, v2, v3 = v0*v0, v1*v1, v2*v2, v3*v3
		}
		dst[i], dst[i+1], dst[i+2], dst[i+3] = v0, v1, v2, v3
	}
}

// interactStokeslets adds the sources' Stokeslets to sum, and the target's to b.ux and b.uy.
// It is the real-space term in φ of method.md, "The Ewald sum", which is the split of Hasimoto (1959).
func interactStokeslets(b *batch, target *cluster, sum *clusterSum, n int) {
	for i := range ClusterSize {
		for j := range n {
			p := i*n + j
			rho := b.rho[p]
			if rho == 0 || rho >= b.cutoff2[0] {
				continue
			}
			x, y := target.x[i]-b.x[j], target.y[i]-b.y[j]
			isotropic, dyadic := b.smooth[p]+b.mantissa[p]+b.exponent[p]*b.perExponent[0], b.gaussian[p]/rho
			xx, xy, yy := isotropic+dyadic*x*x, dyadic*x*y, isotropic+dyadic*y*y
			sum.x[i] += xx*b.fx[j] + xy*b.fy[j]
			sum.y[i] += xy*b.fx[j] + yy*b.fy[j]
			b.ux[j] += xx*target.fx[i] + xy*target.fy[i]
			b.uy[j] += xy*target.fx[i] + yy*target.fy[i]
		}
	}
}

// interactStresslets does the same for the stresslet, which is odd in r. It is the real-space term in μ of that section, from
// Pålsson and Tornberg. It serves both splits, since b.decline is zero for Hasimoto's, and ξ for the prolate one.
func interactStresslets(b *batch, target *cluster, sum *clusterSum, n int) {
	for i := range ClusterSize {
		for j := range n {
			rho, e := b.rho[i*n+j], b.gaussian[i*n+j]
			if rho == 0 || rho >= b.cutoff2[0] {
				continue
			}
			x, y, inverse := target.x[i]-b.x[j], target.y[i]-b.y[j], 1/rho
			decline := e*b.xi2[0] + b.decline[i*n+j]
			linear, cubic := decline-e*inverse, decline+e*inverse
			// p = linear·r and q = cubic·r³/r², so that u = trace·p + M p̄ − M̄ q.
			px, py := linear*x, linear*y
			qx, qy := cubic*x*(4*x*x*inverse-3), cubic*y*(4*x*x*inverse-1)
			sum.x[i] += b.trace[j]*px + b.a[j]*(px-qx) + b.b[j]*(py-qy)
			sum.y[i] += b.trace[j]*py - b.a[j]*(py+qy) + b.b[j]*(px+qx)
			b.ux[j] -= target.trace[i]*px + target.a[i]*(px-qx) + target.b[i]*(py-qy)
			b.uy[j] -= target.trace[i]*py - target.a[i]*(py+qy) + target.b[i]*(px+qx)
		}
	}
}

func interactBoth(b *batch, target *cluster, sum *clusterSum, n int) {
	interactStokeslets(b, target, sum, n)
	interactStresslets(b, target, sum, n)
}

// deposit adds the batch's velocities to those of the listed clusters. sums starts at cluster first,
// and its last entry takes every cluster outside it.
func deposit(b *batch, sums []clusterSum, first, count int) {
	for slot, k := range b.list[:count] {
		sum := &sums[min(uint(int(k)-first), uint(len(sums)-1))]
		for i := range ClusterSize {
			sum.x[i] += b.ux[slot*ClusterSize+i]
			sum.y[i] += b.uy[slot*ClusterSize+i]
		}
	}
}
