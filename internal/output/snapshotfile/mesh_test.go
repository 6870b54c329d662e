package snapshotfile

import (
	"math"
	"math/cmplx"
	"testing"

	"pgregory.net/rapid"

	"dropflow/internal/geometry/curve"
	"dropflow/internal/output/hdf5"
	"dropflow/internal/output/quantity"
)

// covered returns the area that triangles cover, counted with and without sign. The two agree only
// if no triangle is turned over, and then the triangles tile the polygon.
func covered[I int | int32](z []complex128, corners []I) (signed, unsigned float64) {
	for ; len(corners) > 0; corners = corners[3:] {
		area := curve.Cross(z[corners[1]]-z[corners[0]], z[corners[2]]-z[corners[0]]) / 2
		signed, unsigned = signed+area, unsigned+math.Abs(area)
	}
	return signed, unsigned
}

func TestTrianglesTileConcaveShapes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lobes, depth := float64(rapid.IntRange(1, 7).Draw(t, "lobes")), rapid.Float64Range(0, 0.8).Draw(t, "depth")
		twist, n := rapid.Float64Range(-3, 3).Draw(t, "twist"), 16*rapid.IntRange(20, 60).Draw(t, "panels")
		z := sample(n, func(alpha float64) complex128 { // twisted, it is not even star-shaped
			r := 1 + depth*math.Cos(lobes*alpha)
			return cmplx.Rect(r, alpha+twist*r)
		})
		triangles := triangulate(z)
		if signed, unsigned := covered(z, triangles); len(triangles) != 3*(n-2) || unsigned-signed > 1e-9 {
			t.Fatalf("%d corners cover %v of an area of %v", len(triangles), unsigned, signed)
		}
	})
}

func TestTriangulationEndsOnAnyPoints(t *testing.T) {
	for _, shape := range []func(float64) complex128{
		func(alpha float64) complex128 { return complex(math.Cos(alpha), math.Sin(2*alpha)) },
		func(alpha float64) complex128 { return cmplx.Rect(1, -alpha) },
		func(float64) complex128 { return cmplx.NaN() },
	} {
		if got := len(triangulate(sample(64, shape))); got != 3*62 {
			t.Errorf("%d corners, want %d", got, 3*62)
		}
	}
}

func TestMeshFillsEachBodyInsideTheBox(t *testing.T) {
	p := channel()
	f := opened(t, saved(t, 2, p, stateOf(p, 3, 40)))
	var z []complex128
	for _, point := range must(hdf5.ReadRows[[3]float64](f.data, "/VTKHDF/Points", 0, -1)) {
		if z = append(z, complex(point[0], point[1])); point[0] < -1 || point[0] > 9 {
			t.Fatalf("a point at x = %v is far outside the box", point[0])
		}
	}
	links, offsets := must(hdf5.ReadRows[int](f.data, "/VTKHDF/Connectivity", 0, -1)), must(hdf5.ReadRows[int](f.data, "/VTKHDF/Offsets", 0, -1))
	kinds := must(hdf5.ReadRows[uint8](f.data, "/VTKHDF/CellData/kind", 0, -1))
	var areas [3]float64
	for cell, shape := range must(hdf5.ReadRows[uint8](f.data, "/VTKHDF/Types", 0, -1)) {
		if shape == vtkTriangle {
			area, _ := covered(z, links[offsets[cell]:offsets[cell+1]])
			if area < -1e-9 {
				t.Fatalf("triangle %d, of kind %d, is turned over", cell, kinds[cell])
			}
			areas[kinds[cell]] += area
		}
	}
	disc := math.Pi / 4
	for kind, want := range [3]float64{3 * math.Pi * (0.09 + 0.0072), disc, p.Box[0]*p.Box[1] - quantity.FreeArea(p) - disc} {
		if math.Abs(areas[kind]/want-1) > 0.02 {
			t.Errorf("bodies of kind %d cover %v, want %v", kind, areas[kind], want)
		}
	}
}
