package drawing

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/gif"
	"iter"
	"maps"
	"os"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

const (
	screenDPI             = 132
	frameDelay, lastDelay = 6, 100 // hundredths of a second
)

// SaveAnimation writes a GIF with a frame for each scene. It goes through the scenes three times, holding one
// at a time: to find one size of view for all, to find one key for all, and to draw.
func SaveAnimation(path string, scenes iter.Seq[*Scene], o Look) error {
	figures, err := layOutFrames(scenes, o)
	if err != nil {
		return err
	}
	var film gif.GIF
	for s := range scenes {
		f := figures[s.Time]
		if f == nil { // it was not there at first
			continue
		}
		f.scenes = []*Scene{s}
		canvas := vgimg.NewWith(vgimg.UseWH(f.size().X, f.size().Y), vgimg.UseDPI(screenDPI))
		f.paint(draw.New(canvas))
		film.Image, film.Delay = append(film.Image, quantised(canvas.Image().(*image.RGBA))), append(film.Delay, frameDelay)
		delete(figures, s.Time)
	}
	if len(film.Image) == 0 {
		return ErrNoScene
	}
	film.Delay[len(film.Delay)-1] = lastDelay
	for _, frame := range film.Image { // rounding may make one a pixel larger
		film.Config.Width, film.Config.Height = max(film.Config.Width, frame.Rect.Dx()), max(film.Config.Height, frame.Rect.Dy())
	}
	var encoded bytes.Buffer
	if err := gif.EncodeAll(&encoded, &film); err != nil {
		return err
	}
	return os.WriteFile(path, encoded.Bytes(), 0o666)
}

// layOutFrames returns figures of one size and one key, by their times and without their scenes.
func layOutFrames(scenes iter.Seq[*Scene], o Look) (map[float64]*figure, error) {
	var width, height float64 // views differ in the unbounded plane, and round a drop that is followed
	for s := range scenes {
		width, height = max(width, s.view(o).x.length()), max(height, s.view(o).y.length())
	}
	figures, shared := map[float64]*figure{}, newKey(o)
	var left, heading vg.Length
	for s := range scenes {
		f, err := newFigure([]*Scene{s}, region{s.view(o).x.grownTo(width), s.view(o).y.grownTo(height)}, o)
		if err != nil {
			return nil, err
		}
		shared.include(f)
		figures[s.Time], f.scenes = f, nil
		left, heading = max(left, f.left), max(heading, f.heading)
	}
	shared.complete()
	for _, f := range figures {
		f.key, f.left, f.heading = shared, left, heading
	}
	return figures, nil
}

// quantised returns a picture in the 256 colours that a GIF may have. They are its commonest that lie some way apart,
// so flat areas keep their own colours exactly. The standard library has only fixed palettes.
func quantised(picture *image.RGBA) *image.Paletted {
	frame := image.NewPaletted(picture.Rect, nil)
	counts := map[color.RGBA]int{}
	eachRun(picture, func(shade color.RGBA, first, end int) { counts[shade] += end - first })
	frame.Palette = commonColors(counts)
	indices := make(map[color.RGBA]uint8, len(counts))
	for shade := range counts {
		indices[shade] = uint8(frame.Palette.Index(shade))
	}
	eachRun(picture, func(shade color.RGBA, first, end int) {
		index := indices[shade]
		for k := first; k < end; k++ {
			frame.Pix[k] = index
		}
	})
	return frame
}

// eachRun visits each stretch of pixels of one colour.
func eachRun(picture *image.RGBA, visit func(shade color.RGBA, first, end int)) {
	at := func(k int) color.RGBA {
		return color.RGBA{picture.Pix[4*k], picture.Pix[4*k+1], picture.Pix[4*k+2], 255}
	}
	pixels, first := len(picture.Pix)/4, 0
	for k := 1; k <= pixels; k++ {
		if k == pixels || at(k) != at(first) {
			visit(at(first), first, k)
			first = k
		}
	}
}

// commonColors takes colours in order of their counts, passing over those near one that it has. The first rounds
// cover all colours coarsely, and later ones refine the commonest until the palette is full.
func commonColors(counts map[color.RGBA]int) (palette color.Palette) {
	const most = 256
	byCount := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	var chosen []color.RGBA
	for _, round := range []struct{ apart, upTo int }{{2, 24}, {40, 100}, {16, 160}, {6, 224}, {2, most}} {
		for _, shade := range byCount {
			if len(chosen) >= round.upTo {
				break
			}
			if !slices.ContainsFunc(chosen, func(other color.RGBA) bool { return squaredDistance(shade, other) < round.apart*round.apart }) {
				chosen, palette = append(chosen, shade), append(palette, shade)
			}
		}
	}
	return palette
}

func squaredDistance(a, b color.RGBA) int {
	red, green, blue := int(a.R)-int(b.R), int(a.G)-int(b.G), int(a.B)-int(b.B)
	return red*red + green*green + blue*blue
}
