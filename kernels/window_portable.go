package kernels

import "unsafe"

// weigh evaluates each point's window along x and along y.
func weigh(w *weights, f *footprint, coefficients []float64, taps int) {
	for i := range ClusterSize {
		clear(w.x[i][:f.rows])
		clear(w.y[i][:f.columns])
		tx, ty := f.position[i], f.position[ClusterSize+i]
		wx, wy := w.x[i][f.offset[i]:][:taps], w.y[i][f.offset[ClusterSize+i]:][:taps]
		for row := coefficients; len(row) > 0; row = row[taps:] {
			for j, c := range row[:taps] {
				wx[j], wy[j] = wx[j]*tx+c, wy[j]*ty+c
			}
		}
	}
}

// planes is a number of consecutive planes.
type planes int

// spread adds Σ_i strength_i wx_i wy_i to the planes, each of which has a lane of the strengths.
// The planes are the five fields of method.md, "The Ewald sum".
func (n planes) spread(grid []float64, w *weights, strengths *lane) {
	for row := range w.rows {
		r := w.firstRow + row
		for plane, s := range unsafe.Slice(strengths, n) {
			s0, s1, s2, s3 := s[0]*w.x[0][r], s[1]*w.x[1][r], s[2]*w.x[2][r], s[3]*w.x[3][r]
			values := grid[row*w.rowStride+plane*w.planeStride:][:w.columns]
			for j := range min(len(values), tableSize) {
				values[j] += s0*w.y[0][j] + s1*w.y[1][j] + s2*w.y[2][j] + s3*w.y[3][j]
			}
		}
	}
}

// gather sets w.sum to the weighted sums of the first two planes: the adjoint of spreading.
func gather(grid []float64, w *weights) {
	w.sum = clusterSum{}
	for row := range w.rows {
		for plane, sum := range [2]*lane{&w.sum.x, &w.sum.y} {
			var s0, s1, s2, s3 float64
			values := grid[row*w.rowStride+plane*w.planeStride:][:w.columns]
			for j := range min(len(values), tableSize) {
				v := values[j]
				s0, s1, s2, s3 = s0+v*w.y[0][j], s1+v*w.y[1][j], s2+v*w.y[2][j], s3+v*w.y[3][j]
			}
			for i, s := range (lane{s0, s1, s2, s3}) {
				sum[i] += s * w.x[i][w.firstRow+row]
			}
		}
	}
}
