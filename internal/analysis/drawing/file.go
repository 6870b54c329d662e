package drawing

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"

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
