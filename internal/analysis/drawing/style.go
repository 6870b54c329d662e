package drawing

import (
	"image/color"

	"dropflow/internal/analysis/measure"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths on the page are in points.
const (
	fontSize   = 10
	hairline   = 0.5
	tickLength = 3
	digitRise  = 1 // from the middle of a line of text to that of its digits

	seriesColors = 7
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func paper() color.NRGBA       { return rgb(0xffffff) }
func ink() color.NRGBA         { return rgb(0x000000) }
func solidFill() color.NRGBA   { return rgb(0xcccccc) }
func solidEdge() color.NRGBA   { return rgb(0x444444) }
func streamColor() color.NRGBA { return rgb(0x686868) }

// A paint is the colours of a body's inside and of its edge.
type paint struct{ fill, edge color.NRGBA }

// paintsOf returns the plain paint of a kind of body, and the one that it has among colours that stand for something else.
func paintsOf(kind measure.Kind) (plain, neutral paint) {
	sand := paint{rgb(0xf0dcbe), rgb(0x8a5514)}
	paints := [...][2]paint{
		measure.Drop:     {{rgb(0xdcebf7), rgb(0x1b5e9b)}, {rgb(0xeeeeee), rgb(0x222222)}},
		measure.Particle: {sand, sand},
	}
	return paints[kind][0], paints[kind][1]
}

// seriesColor cycles through colours that stay distinct under colour blindness.
func seriesColor(k int) color.NRGBA {
	colors := [seriesColors]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000}
	return rgb(colors[k%len(colors)])
}

// tint returns the pale form of a colour, for the inside of a body.
func tint(full color.NRGBA) color.NRGBA { return blend(paper(), full, 0.4) }

// A ramp is evenly spaced colours that map [0, 1].
type ramp []uint32

// These three change steadily in lightness, so they print in grey.
func violetToYellow() ramp { return ramp{0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xf0d820} }
func creamToRed() ramp     { return ramp{0xfff6d5, 0xfdc96b, 0xf2812f, 0xb8281e} }
func whiteToBlue() ramp    { return ramp{0xffffff, 0xcde3f2, 0x85b9dd, 0x3d86c0} }

// purpleToGreen is white in the middle, for a quantity of either sign.
func purpleToGreen() ramp { return ramp{0x83479a, 0xc5a8d2, 0xffffff, 0xa3d6a0, 0x2c8a4b} }

func (r ramp) at(fraction float64) color.NRGBA {
	position := min(max(fraction, 0), 1) * float64(len(r)-1)
	k := min(int(position), len(r)-2)
	return blend(rgb(r[k]), rgb(r[k+1]), position-float64(k))
}

func blend(a, b color.NRGBA, fraction float64) color.NRGBA {
	mix := func(p, q uint8) uint8 { return uint8(float64(p)*(1-fraction) + float64(q)*fraction + 0.5) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}

func pen(c color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width}
}
