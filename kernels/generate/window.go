package main

import (
	"fmt"

	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// weightTable addresses the weights of point i along x or, from i = 4, of point i − 4 along y.
func weightTable(w reg.Register, i int) op.Mem {
	return field(w, fmt.Sprintf("(weights_x+%d*8*const_tableSize)", i))
}

func (m *machine) weigh() {
	const chains = 2 * clusterSize
	m.begin("weigh", "(w *weights, f *footprint, coefficients []float64, taps int)")
	w, f, taps := m.argument("w"), m.argument("f"), m.argument("taps")
	position := func(i int) op.Mem { return field(w, "weights_position").Offset(i * broadcastBytes) }
	for i := range chains {
		m.VMOVUPD(m.splat(field(f, "footprint_position").Offset(8*i)), position(i))
	}
	zero := m.zero()
	for axis, name := range []string{"footprint_rows", "footprint_columns"} {
		extent := m.GP64()
		m.MOVLQSX(field(f, name), extent)
		m.loop(extent, m.lanes, func(j reg.Register) {
			for i := range clusterSize {
				m.VMOVUPD(zero, weightTable(w, axis*clusterSize+i).Idx(j, 8))
			}
		})
	}

	first, end := m.data("coefficients"), m.length("coefficients")
	m.LEAQ(at(first).Idx(end, 8), end)
	m.loop(taps, m.lanes, func(tap reg.Register) {
		row := m.GP64()
		m.LEAQ(at(first).Idx(tap, 8), row)
		var values [chains]vector
		for i := range values {
			values[i] = m.load(at(row))
		}
		m.LEAQ(at(row).Idx(taps, 8), row)
		horner := m.label()
		m.Label(horner)
		c := m.load(at(row))
		for i, v := range values {
			m.VFMADD132PD(position(i), c, v)
		}
		m.LEAQ(at(row).Idx(taps, 8), row)
		m.CMPQ(row, end)
		m.JB(op.LabelRef(horner))
		for i, v := range values {
			offset := m.GP64()
			m.MOVLQSX(field(f, "footprint_offset").Offset(4*i), offset)
			m.ADDQ(tap, offset)
			m.VMOVUPD(v, weightTable(w, i).Idx(offset, 8))
		}
	})
}

// patchCursor walks a patch one vector of columns at a time, and down the rows within it.
type patchCursor struct {
	w, grid, rowBytes, planeBytes, alongX reg.Register
}

func patchField(w reg.Register, name string) op.Mem {
	return field(w, "(weights_patch+patch_"+name+")")
}

func (m *machine) patchCursor() patchCursor {
	c := patchCursor{w: m.argument("w"), grid: m.data("grid")}
	c.rowBytes, c.planeBytes = m.integer(patchField(c.w, "rowStride")), m.integer(patchField(c.w, "planeStride"))
	m.SHLQ(op.U8(3), c.rowBytes)
	m.SHLQ(op.U8(3), c.planeBytes)
	c.alongX = m.integer(patchField(c.w, "firstRow"))
	m.LEAQ(at(c.w).Idx(c.alongX, 8), c.alongX)
	return c
}

func (m *machine) eachRow(c patchCursor, column reg.Register, body func(plane func(int) op.Mem, weight func(int) vector)) {
	node := m.GP64()
	m.LEAQ(at(c.grid).Idx(column, 8), node)
	plane := func(p int) op.Mem {
		if p == 0 {
			return at(node)
		}
		return at(node).Idx(c.planeBytes, uint8(p))
	}
	m.loop(m.integer(patchField(c.w, "rows")), 1, func(row reg.Register) {
		body(plane, func(i int) vector { return m.splat(weightTable(c.alongX, i).Idx(row, 8)) })
		m.ADDQ(c.rowBytes, node)
	})
}

func (m *machine) spread(name string, planes int) {
	m.begin(name, "(grid []float64, w *weights, strengths *lane)")
	c, strengths := m.patchCursor(), m.argument("strengths")
	m.loop(patchField(c.w, "columns"), m.lanes, func(column reg.Register) {
		scaled := make([][clusterSize]vector, planes)
		for p := range planes {
			for i := range clusterSize {
				scaled[p][i] = m.mul(m.splat(at(strengths).Offset(p*laneBytes+8*i)), weightTable(c.w, clusterSize+i).Idx(column, 8))
			}
		}
		m.eachRow(c, column, func(plane func(int) op.Mem, weight func(int) vector) {
			values := make([]vector, planes)
			for p := range values {
				values[p] = m.load(plane(p))
			}
			for i := range clusterSize {
				alongX := weight(i)
				for p, v := range values {
					m.accumulate(v, alongX, scaled[p][i])
				}
			}
			for p, v := range values {
				m.VMOVUPD(v, plane(p))
			}
		})
	})
}

func (m *machine) gather() {
	m.begin("gather", "(grid []float64, w *weights)")
	c := m.patchCursor()
	total := func(k int) op.Mem { return field(c.w, "weights_totals").Offset(k * broadcastBytes) }
	zero := m.zero()
	for k := range 2 * clusterSize {
		m.VMOVUPD(zero, total(k))
	}
	m.loop(patchField(c.w, "columns"), m.lanes, func(column reg.Register) {
		var sums [2 * clusterSize]vector
		for k := range sums {
			sums[k] = m.zero()
		}
		m.eachRow(c, column, func(plane func(int) op.Mem, weight func(int) vector) {
			u, v := m.load(plane(0)), m.load(plane(1))
			for i := range clusterSize {
				alongX := weight(i)
				m.accumulate(sums[i], alongX, u)
				m.accumulate(sums[clusterSize+i], alongX, v)
			}
		})
		for k, sum := range sums {
			m.VFMADD132PD(weightTable(c.w, clusterSize+k%clusterSize).Idx(column, 8), m.load(total(k)), sum)
			m.VMOVUPD(sum, total(k))
		}
	})
	for component := range 2 {
		m.VMOVUPD(m.totals(total(component*clusterSize)), field(c.w, "weights_sum").Offset(component*laneBytes))
	}
}
