package drawing

import (
	"cmp"
	"image"
	"image/color"
	"maps"
	"slices"
)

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
