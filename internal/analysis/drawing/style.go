package drawing

import (
	"image/color"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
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

func paper() color.NRGBA        { return rgb(0xffffff) }
func ink() color.NRGBA          { return rgb(0x000000) }
func solidFill() color.NRGBA    { return rgb(0xcccccc) }
func solidEdge() color.NRGBA    { return rgb(0x444444) }
func dropFill() color.NRGBA     { return rgb(0xdcebf7) }
func dropEdge() color.NRGBA     { return rgb(0x1b5e9b) }
func particleFill() color.NRGBA { return color.NRGBA{0xf0, 0xdc, 0xbe, 0xff} }
func particleEdge() color.NRGBA { return color.NRGBA{0x8a, 0x55, 0x14, 0xff} }
func streamColor() color.NRGBA  { return rgb(0x808080) }

// seriesColor cycles through colours that stay distinct under colour blindness.
func seriesColor(k int) color.NRGBA {
	colors := [seriesColors]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000}
	return rgb(colors[k%len(colors)])
}

// shade maps [0, 1] from violet through green to yellow. Its lightness rises, so it prints in grey.
func shade(fraction float64) color.NRGBA {
	stops := [...]uint32{0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xf0d820}
	position := min(max(fraction, 0), 1) * float64(len(stops)-1)
	k := min(int(position), len(stops)-2)
	return blend(rgb(stops[k]), rgb(stops[k+1]), position-float64(k))
}

func blend(a, b color.NRGBA, fraction float64) color.NRGBA {
	mix := func(p, q uint8) uint8 { return uint8(float64(p)*(1-fraction) + float64(q)*fraction + 0.5) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}

func pen(c color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width}
}

func lettering(x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: ink(), Font: font.From(gonum.DefaultFont, fontSize), XAlign: x, YAlign: y, Handler: gonum.DefaultTextHandler}
}

func textWidth(label string) vg.Length { return lettering(0, 0).Width(label) }
