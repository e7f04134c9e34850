package cutout

import (
	"scribblecut/app/document"
	"scribblecut/internal/parallel"
)

// placeOn puts a cut-out on its backdrop.
func placeOn(backdrop document.Backdrop, out, photo sheet) {
	if backdrop == document.Transparent {
		return
	}
	c, _ := backdrop.Colour()
	behind := func(int, int) colour { return colour{float64(c.R), float64(c.G), float64(c.B)} }
	if backdrop == document.Blurred {
		// The object is left out of the blur, so that it gets no halo of its own colour.
		const reach = 14
		behind = newHaze(photo, reach, func(i int) float64 { return photo.alpha(i) - out.alpha(i) }).at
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
	step     int      // image pixels to one of its own
	channels [3]plane // each times the weight
	weight   plane
}

// newHaze blurs by a reach in 400ths of the longer side. Each pixel counts by its weight.
func newHaze(photo sheet, reach float64, weightOf func(pixel int) float64) haze {
	const smallSide = 400
	const least = 1e-5 // for where there is nothing else
	size := photo.rect.Size()
	h := haze{step: max(size.X, size.Y)/smallSide + 1}
	h.weight = newPlane((size.X+h.step-1)/h.step, (size.Y+h.step-1)/h.step)
	for k := range h.channels {
		h.channels[k] = newPlane(h.weight.width, h.weight.height)
	}

	for y := range size.Y {
		for x := range size.X {
			i, cell := photo.index(x, y), y/h.step*h.weight.width+x/h.step
			weight := max(weightOf(i), least)
			h.weight.values[cell] += float32(weight)
			for k, v := range photo.colour(i) {
				h.channels[k].values[cell] += float32(weight * v)
			}
		}
	}
	for _, p := range append(h.channels[:], h.weight) {
		p.blur(reach * float64(max(p.width, p.height)) / smallSide)
	}
	return h
}

func (h haze) at(x, y int) (c colour) {
	u := min(max((float64(x)+0.5)/float64(h.step)-0.5, 0), float64(h.weight.width-1))
	v := min(max((float64(y)+0.5)/float64(h.step)-0.5, 0), float64(h.weight.height-1))
	weight := h.weight.between(u, v)
	for k, p := range h.channels {
		c[k] = p.between(u, v) / weight
	}
	return c
}

// between interpolates at a position within the plane.
func (p plane) between(x, y float64) float64 {
	left, top := int(x), int(y)
	right, bottom := min(left+1, p.width-1), min(top+1, p.height-1)
	along := func(row int) float64 {
		a, b := float64(p.values[row*p.width+left]), float64(p.values[row*p.width+right])
		return a + (b-a)*(x-float64(left))
	}
	return along(top) + (along(bottom)-along(top))*(y-float64(top))
}
