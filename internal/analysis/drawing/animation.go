package drawing

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"iter"
	"os"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

const (
	screenDPI             = 132
	frameDelay, lastDelay = 6, 100 // hundredths of a second
)

// SaveAnimation writes a GIF with a frame for each scene. It goes through the scenes twice, first to
// find one colour scale for all, and holds one at a time.
func SaveAnimation(path string, scenes iter.Seq[*Scene], o Look) error {
	scale := colorScale{concentrationName, emptyInterval()}
	var largest [2]float64 // of the boxes, which differ in the unbounded plane
	for s := range scenes {
		scale.span, largest = s.concentrations(scale.span), [2]float64{max(largest[0], s.Box[0]), max(largest[1], s.Box[1])}
	}
	var film gif.GIF
	colors := newQuantiser()
	for s := range scenes {
		if s.Unbounded {
			s.Corner, s.Box = s.Corner-complex(largest[0]-s.Box[0], largest[1]-s.Box[1])/2, largest
		}
		f, err := newFigure([]*Scene{s}, scale, o)
		if err != nil {
			return err
		}
		canvas := vgimg.NewWith(vgimg.UseWH(f.size.X, f.size.Y), vgimg.UseDPI(screenDPI))
		f.paint(draw.New(canvas))
		film.Image, film.Delay = append(film.Image, colors.reduce(canvas.Image().(*image.RGBA))), append(film.Delay, frameDelay)
	}
	if len(film.Image) == 0 {
		return ErrNoScene
	}
	film.Delay[len(film.Delay)-1] = lastDelay
	var encoded bytes.Buffer
	if err := gif.EncodeAll(&encoded, &film); err != nil {
		return err
	}
	return os.WriteFile(path, encoded.Bytes(), 0o666)
}

// A quantiser maps pixels to the figures' own colours and to the blends that smooth their edges.
type quantiser struct {
	palette color.Palette
	nearest map[color.RGBA]uint8
}

func newQuantiser() *quantiser {
	q := &quantiser{nearest: map[color.RGBA]uint8{}}
	ramp := func(from, to color.NRGBA, steps int) {
		for k := range steps {
			q.palette = append(q.palette, blend(from, to, float64(k)/float64(steps)))
		}
	}
	ramp(paper(), ink(), 30)
	ramp(ink(), paper(), 1)
	ramp(dropFill(), dropEdge(), 12)
	ramp(dropEdge(), paper(), 12)
	for level := range shades {
		q.palette = append(q.palette, shadeOf(level))
		if level%4 == 0 {
			ramp(blend(shadeOf(level), paper(), 0.2), paper(), 4)
		}
	}
	return q
}

func (q *quantiser) reduce(picture *image.RGBA) *image.Paletted {
	frame := image.NewPaletted(picture.Rect, q.palette)
	for k := range frame.Pix {
		pixel := color.RGBA{R: picture.Pix[4*k], G: picture.Pix[4*k+1], B: picture.Pix[4*k+2], A: 255}
		index, known := q.nearest[pixel]
		if !known {
			index = uint8(q.palette.Index(pixel))
			q.nearest[pixel] = index
		}
		frame.Pix[k] = index
	}
	return frame
}
