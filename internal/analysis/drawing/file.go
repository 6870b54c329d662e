package drawing

import (
	"bytes"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

const printDPI = 300

// CheckFormat returns an error unless path names a format for a still picture.
func CheckFormat(path string) error {
	_, err := newCanvas(path, vg.Point{X: 1, Y: 1})
	return err
}

func newCanvas(path string, size vg.Point) (vg.CanvasWriterTo, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(size.X, size.Y), vgimg.UseDPI(printDPI))}, nil
	case ".svg":
		return vgsvg.New(size.X, size.Y), nil
	case ".pdf":
		return pdfCanvas{vgpdf.New(size.X, size.Y)}, nil
	}
	return nil, fmt.Errorf("%s: a picture's name must end in .png, .svg or .pdf", path)
}

// save touches the file only once the picture is whole.
func save(path string, size vg.Point, paint func(draw.Canvas)) error {
	canvas, err := newCanvas(path, size)
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(paper())
	page.Fill(page.Path())
	paint(page)
	var encoded bytes.Buffer
	if _, err := canvas.WriteTo(&encoded); err != nil {
		return fmt.Errorf("drawing %s: %w", path, err)
	}
	data := encoded.Bytes()
	if _, isSVG := canvas.(*vgsvg.Canvas); isSVG { // vgsvg calls the PNGs that it embeds JPEGs, and some editors believe it
		data = bytes.ReplaceAll(data, []byte(`href="data:image/jpg;`), []byte(`href="data:image/png;`))
	}
	return os.WriteFile(path, data, 0o666)
}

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

// pdfRun matches a stretch of ASCII, or else one letter.
var pdfRun = regexp.MustCompile(`[[:ascii:]]+|.`)

// FillString draws the letters beyond ASCII as shapes, since vgpdf would garble them.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	for _, part := range pdfRun.FindAllString(text, -1) {
		if letter, _ := utf8.DecodeRuneInString(part); letter < utf8.RuneSelf {
			c.Canvas.FillString(face, at, part)
		} else {
			c.Fill(glyphPath(face, at, letter))
		}
		at.X += face.Width(part)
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
	for _, s := range segments {
		first, second, third := point(s.Args[0]), point(s.Args[1]), point(s.Args[2])
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(first)
		case sfnt.SegmentOpLineTo:
			path.Line(first)
		case sfnt.SegmentOpQuadTo: // PDF has only cubics
			here := path[len(path)-1].Pos
			path.CubeTo(here.Add(first.Sub(here).Scale(2.0/3)), second.Add(first.Sub(second).Scale(2.0/3)), second)
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(first, second, third)
		}
	}
	return path
}
