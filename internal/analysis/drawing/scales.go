package drawing

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// shades is the number of steps in a colour scale.
	shades           = 96
	barWidth, barGap = 9, 10
	swatch, keyLine  = 7, 13 // the side of a group's square in the key, and the height of its line
)

// A colorScale says what some colours stand for, unless its span is empty.
type colorScale struct {
	name string
	span interval
	ramp ramp
}

func (c colorScale) level(v float64) int {
	return min(max(int(c.span.fraction(v)*shades), 0), shades-1)
}

func (c colorScale) shade(level int) color.NRGBA { return c.ramp.at((float64(level) + 0.5) / shades) }

// A key is the meaning of a picture's colours. All frames of an animation share one.
type key struct {
	outline, fill, ground colorScale
	groups                []string // if the fills are theirs
	// bodyRadius is the median radius of the bodies on the page, in the first frame that has any.
	bodyRadius vg.Length
}

const concentrationName, timeName = "surfactant concentration", "t"

func newKey(o Look) *key {
	k := &key{
		outline: colorScale{concentrationName, emptyInterval(), violetToYellow()},
		fill:    colorScale{string(o.Fill), emptyInterval(), creamToRed()},
		ground:  colorScale{string(o.Map), emptyInterval(), purpleToGreen()},
	}
	if o.Map == SpeedMap {
		k.ground.ramp = whiteToBlue()
	}
	if o.Fill == BySpeed {
		k.fill.name = "speed of centroid"
	}
	return k
}

// include widens the scales to what a figure shows.
func (k *key) include(f *figure) {
	var radii []float64
	for _, scene := range f.scenes {
		for _, body := range scene.Bodies {
			k.outline.span, radii = k.outline.span.including(body.Concentration...), append(radii, body.Radius())
			for _, shift := range scene.images(body.Outline, f.view) {
				if value, has := f.look.Fill.value(scene, &body, shift); has {
					k.fill.span = k.fill.span.including(value)
				}
			}
		}
		if f.look.Fill == ByGroup && len(scene.Groups) <= mostLegendEntries {
			k.groups = scene.Groups
		}
	}
	if f.ground != nil {
		k.ground.span = k.ground.span.joined(f.ground.span)
	}
	if k.bodyRadius == 0 && radii != nil {
		slices.Sort(radii)
		k.bodyRadius = vg.Length(radii[len(radii)/2] * f.perUnit)
	}
}

// complete gives each scale that is in use some length.
func (k *key) complete() {
	k.outline.span, k.fill.span, k.ground.span = k.outline.span.widened(), k.fill.span.widened(), k.ground.span.widened()
}

// plainWidth is that of the outlines of all bodies and solids. It is less only where most bodies are so small that it would fill them.
func (k *key) plainWidth() vg.Length {
	const usual, finest = 0.75, 0.35
	if k.bodyRadius == 0 {
		return usual
	}
	return min(max(k.bodyRadius/5, finest), usual)
}

// outlineWidth is that of all bodies. It is doubled where colours along an outline must be told apart.
func (k *key) outlineWidth() vg.Length {
	if !k.outline.span.empty() && k.outline.name == concentrationName {
		return 2 * k.plainWidth()
	}
	return k.plainWidth()
}

func (k *key) bars() []colorScale {
	return slices.DeleteFunc([]colorScale{k.fill, k.outline, k.ground}, func(c colorScale) bool { return c.span.empty() })
}

func (c colorScale) ticks(height vg.Length) []tick {
	return linearTicks(c.span, min(float64(height)/16, 8))
}

// barRoom returns the width of a scale's bar, with its numbers and its name.
func (c colorScale) barRoom(height vg.Length) vg.Length {
	return barGap + barWidth + widestLabel(c.ticks(height)) + 20
}

// width returns the room that the key needs beside axes of a height.
func (k *key) width(height vg.Length) (width vg.Length) {
	for _, name := range k.groups {
		width = max(width, barGap+swatch+4+textWidth(name))
	}
	for _, scale := range k.bars() {
		width += scale.barRoom(height)
	}
	return width
}

// height returns the least that the key needs.
func (k *key) height() vg.Length {
	height := vg.Length(len(k.groups) * keyLine)
	for _, scale := range k.bars() {
		height = max(height, 50, textWidth(scale.name)-2*titleMargin)
	}
	return height
}

// paint draws the bars, and then the groups, from a lower left corner to the right.
func (k *key) paint(page draw.Canvas, corner vg.Point, height vg.Length) {
	for _, scale := range k.bars() {
		scale.paintBar(page, corner.Add(vg.Point{X: barGap}), height)
		corner.X += scale.barRoom(height)
	}
	for i, name := range k.groups {
		low := corner.Add(vg.Point{X: barGap, Y: height - swatch - vg.Length(i*keyLine)})
		square := newAxes(page, low, vg.Point{X: swatch, Y: swatch}, region{})
		square.SetColor(tint(seriesColor(i + 1)))
		square.Fill(square.Path())
		square.border()
		page.FillText(lettering(text.XLeft, text.YCenter), low.Add(vg.Point{X: swatch + 4, Y: swatch/2 + digitRise}), name)
	}
}

func (c colorScale) paintBar(page draw.Canvas, corner vg.Point, height vg.Length) {
	bar := newAxes(page, corner, vg.Point{X: barWidth, Y: height}, region{interval{0, 1}, c.span})
	for level := range shades { // each band is painted up to the top, so that no seam shows
		bar.SetColor(c.shade(level))
		bar.Fill(vg.Rectangle{Min: vg.Point{X: bar.Min.X, Y: bar.Y(float64(level) / shades)}, Max: bar.Max}.Path())
	}
	bar.border()
	for _, t := range c.ticks(height) {
		y := bar.Y(c.span.fraction(t.Value))
		bar.StrokeLine2(pen(ink(), hairline), bar.Max.X, y, bar.Max.X+tickLength, y)
		bar.FillText(lettering(text.XLeft, text.YCenter), vg.Point{X: bar.Max.X + tickLength + 2, Y: y + digitRise}, t.Label)
	}
	page.FillText(upright(text.YBottom), vg.Point{X: bar.Max.X + widestLabel(c.ticks(height)) + 20, Y: bar.Center().Y}, c.name)
}
