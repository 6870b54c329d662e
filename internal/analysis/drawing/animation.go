package drawing

import (
	"bytes"
	"image"
	"image/gif"
	"iter"
	"os"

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
