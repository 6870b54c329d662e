package drawing

import (
	"image"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// A pdfCanvas mends two faults of vgpdf's.
type pdfCanvas struct{ *vgpdf.Canvas }

// DrawImage turns the image over, since vgpdf would draw it upside down.
func (c pdfCanvas) DrawImage(place vg.Rectangle, picture image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{Y: place.Min.Y + place.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(place, picture)
}

// FillString draws the letters beyond ASCII as shapes, since vgpdf would garble them.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	for text != "" {
		ascii := strings.IndexFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
		if ascii < 0 {
			ascii = len(text)
		}
		part := text[:ascii]
		if ascii > 0 {
			c.Canvas.FillString(face, at, part)
		} else {
			letter, size := utf8.DecodeRuneInString(text)
			part = text[:size]
			c.Fill(glyphPath(face, at, letter))
		}
		at.X, text = at.X+face.Width(part), text[len(part):]
	}
}

// glyphPath returns a letter's outline, or the font's mark for one that it lacks.
func glyphPath(face font.Face, at vg.Point, letter rune) (path vg.Path) {
	const em = 1024
	index, _ := face.Face.GlyphIndex(nil, letter) // the built-in font is sound
	segments, _ := face.Face.LoadGlyph(nil, index, fixed.I(em), nil)
	point := func(p fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / vg.Length(fixed.I(em))))
	}
	var here vg.Point
	for _, s := range segments {
		first, second, third := point(s.Args[0]), point(s.Args[1]), point(s.Args[2])
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(first)
			here = first
		case sfnt.SegmentOpLineTo:
			path.Line(first)
			here = first
		case sfnt.SegmentOpQuadTo: // PDF has only cubics
			path.CubeTo(here.Add(first.Sub(here).Scale(2.0/3)), second.Add(first.Sub(second).Scale(2.0/3)), second)
			here = second
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(first, second, third)
			here = third
		}
	}
	return path
}
