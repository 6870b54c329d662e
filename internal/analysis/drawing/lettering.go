package drawing

import (
	"math"
	"strings"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Control characters mark the parts of a label that are set low or high. A user's _ or ^ therefore stays what it is.
const lowered, raised, level = "\x01", "\x02", "\x03"

// Subscript returns text that is set small and low.
func Subscript(text string) string { return lowered + text + level }

func superscript(text string) string { return raised + text + level }

func lettering(x text.XAlignment, y text.YAlignment) text.Style {
	handler := scriptHandler{text.Plain{Fonts: font.DefaultCache}}
	return text.Style{Color: ink(), Font: font.From(gonum.DefaultFont, fontSize), XAlign: x, YAlign: y, Handler: handler}
}

// upright is the lettering of a name that runs up the page.
func upright(y text.YAlignment) text.Style {
	style := lettering(text.XCenter, y)
	style.Rotation = math.Pi / 2
	return style
}

func textWidth(label string) vg.Length { return lettering(0, 0).Width(label) }

// A scriptHandler sets one line of plain text that may have subscripts and superscripts.
type scriptHandler struct{ text.Plain }

// A run is a part of a label in one size.
type run struct {
	text string
	face font.Face
	at   vg.Point // from the start of the baseline
}

func (h scriptHandler) runs(label string, base font.Font) (runs []run, width vg.Length) {
	const scriptSize = 0.72
	size, rise := base.Size, vg.Length(0)
	for {
		end := strings.IndexAny(label+level, lowered+raised+level)
		if end > 0 {
			r := run{label[:end], h.Fonts.Lookup(base, size), vg.Point{X: width, Y: rise}}
			runs, width = append(runs, r), width+r.face.Width(r.text)
		}
		if end == len(label) {
			return runs, width
		}
		switch label[end : end+1] {
		case lowered:
			size, rise = scriptSize*base.Size, -0.18*base.Size
		case raised:
			size, rise = scriptSize*base.Size, 0.36*base.Size
		default:
			size, rise = base.Size, 0
		}
		label = label[end+1:]
	}
}

func (h scriptHandler) Box(label string, base font.Font) (width, height, depth vg.Length) {
	_, height, depth = h.Plain.Box("", base)
	_, width = h.runs(label, base)
	return width, height, depth
}

func (h scriptHandler) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	runs, width := h.runs(label, style.Font)
	baseline := style.Height(label)*vg.Length(style.YAlign) - h.Extents(style.Font).Ascent + style.Font.Size // where Plain has it
	c.Push()
	defer c.Pop()
	c.SetColor(style.Color)
	c.Translate(at)
	c.Rotate(style.Rotation)
	for _, r := range runs {
		c.FillString(r.face, r.at.Add(vg.Point{X: vg.Length(style.XAlign) * width, Y: baseline}), r.text)
	}
}
