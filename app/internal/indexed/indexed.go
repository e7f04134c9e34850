// Package indexed reduces the frames of an animation to one palette.
package indexed

import (
	"cmp"
	"image"
	"image/color"
	"slices"
)

// unchanged is the transparent entry, which lets the frame before show.
const unchanged = 0

// A Palette has up to 255 colours after its transparent one.
type Palette struct {
	Colours color.Palette
	nearest []uint8 // by the top six bits of each channel; 0 until needed
}

type rgb [3]uint8

// NewPalette chooses colours for some pictures, by splitting their pixels at medians.
func NewPalette(pictures ...*image.RGBA) *Palette {
	const mostColours, sampleStep = 254, 7
	var sample []rgb
	for _, picture := range pictures {
		for i := 0; i < len(picture.Pix); i += 4 * sampleStep {
			sample = append(sample, rgb(picture.Pix[i:]))
		}
	}

	groups := []group{newGroup(sample)}
	for len(groups) < mostColours {
		slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(b.error, a.error) })
		if groups[0].error == 0 {
			break
		}
		low, high := groups[0].split()
		groups[0] = low
		groups = append(groups, high)
	}

	p := &Palette{Colours: color.Palette{color.RGBA{}, color.RGBA{255, 255, 255, 255}}, nearest: make([]uint8, 1<<18)}
	for _, g := range groups {
		p.Colours = append(p.Colours, color.RGBA{g.mean[0], g.mean[1], g.mean[2], 255})
	}
	return p
}

// A group is pixels that get one colour.
type group struct {
	pixels []rgb
	mean   rgb
	widest int     // the channel that varies most
	error  float64 // the sum of squares along it
}

func newGroup(pixels []rgb) group {
	g := group{pixels: pixels}
	for channel := range g.mean {
		sum, squares := 0.0, 0.0
		for _, p := range pixels {
			sum += float64(p[channel])
			squares += float64(p[channel]) * float64(p[channel])
		}
		mean := sum / float64(len(pixels))
		g.mean[channel] = uint8(mean + 0.5)
		if squares-sum*mean > g.error {
			g.widest, g.error = channel, squares-sum*mean
		}
	}
	return g
}

func (g group) split() (low, high group) {
	slices.SortFunc(g.pixels, func(a, b rgb) int { return cmp.Compare(a[g.widest], b[g.widest]) })
	half := len(g.pixels) / 2
	return newGroup(g.pixels[:half]), newGroup(g.pixels[half:])
}

// Convert does not dither, so that what stays the same between frames has the same indices.
func (p *Palette) Convert(picture *image.RGBA) *image.Paletted {
	out := image.NewPaletted(picture.Rect, p.Colours)
	for i := range out.Pix {
		r, g, b := picture.Pix[4*i], picture.Pix[4*i+1], picture.Pix[4*i+2]
		key := int(r>>2)<<12 | int(g>>2)<<6 | int(b>>2)
		if p.nearest[key] == unchanged {
			p.nearest[key] = 1 + uint8(p.Colours[1:].Index(color.RGBA{r, g, b, 255}))
		}
		out.Pix[i] = p.nearest[key]
	}
	return out
}

// Changes returns a frame that is transparent wherever it equals the one before, which may be nil.
func Changes(before, now *image.Paletted) *image.Paletted {
	if before == nil {
		return now
	}
	out := image.NewPaletted(now.Rect, now.Palette)
	for i, index := range now.Pix {
		if index != before.Pix[i] {
			out.Pix[i] = index
		}
	}
	return out
}
