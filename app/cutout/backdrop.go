package cutout

import (
	"scribblecut/app/document"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
)

// placeOn puts a cut-out on its backdrop.
func placeOn(backdrop document.Backdrop, out, photo pixelBuffer) {
	if backdrop == document.Transparent {
		return
	}
	c, _ := backdrop.Colour()
	behind := func(int, int) colour { return colour{float64(c.R), float64(c.G), float64(c.B)} }
	if backdrop == document.Blurred {
		// The object is left out of the blur, so that it gets no halo of its own colour.
		const reach = 14
		behind = newWeightedBlur(photo, reach, func(i int) float64 { return photo.alpha(i) - out.alpha(i) }).at
	}

	parallel.Rows(out.rect.Dy(), 0, func(from, to int) {
		for y := from; y < to; y++ {
			for x := range out.rect.Dx() {
				i := out.index(x, y)
				alpha := out.alpha(i)
				if alpha == 1 {
					continue
				}
				front, mixed := out.colour(i), behind(x, y)
				for k := range mixed {
					mixed[k] += alpha * (front[k] - mixed[k])
				}
				out.setColour(i, mixed)
				out.setAlpha(i, 1)
			}
		}
	})
}

// A haze is a blurred photo, kept at a small size.
type haze struct {
	step     int              // image pixels to one of its own
	channels [3]ndimage.Image // each times the weight
	weight   ndimage.Image
}

// newWeightedBlur blurs by a reach in 400ths of the longer side. Each pixel counts by its weight.
func newWeightedBlur(photo pixelBuffer, reach float64, weightOf func(pixel int) float64) haze {
	const smallSide = 400
	const least = 1e-5 // for where there is nothing else
	size := photo.rect.Size()
	h := haze{step: max(size.X, size.Y)/smallSide + 1}
	h.weight = newPlane((size.X+h.step-1)/h.step, (size.Y+h.step-1)/h.step)
	for k := range h.channels {
		h.channels[k] = newPlane(h.weight.Width(), h.weight.Height())
	}

	for y := range size.Y {
		for x := range size.X {
			i, cell := photo.index(x, y), y/h.step*h.weight.Width()+x/h.step
			weight := max(weightOf(i), least)
			h.weight.Values[cell] += float32(weight)
			for k, v := range photo.colour(i) {
				h.channels[k].Values[cell] += float32(weight * v)
			}
		}
	}
	for _, p := range append(h.channels[:], h.weight) {
		blur(p, reach*float64(max(p.Width(), p.Height()))/smallSide)
	}
	return h
}

func (h haze) at(x, y int) (c colour) {
	u, v := (float64(x)+0.5)/float64(h.step)-0.5, (float64(y)+0.5)/float64(h.step)-0.5
	weight := h.weight.At(u, v)
	for k, p := range h.channels {
		c[k] = p.At(u, v) / weight
	}
	return c
}
