package cutout

import (
	"image"

	"golang.org/x/image/draw"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/parallel"
)

// A softEdge is another tool's own matte for an area of the image.
type softEdge struct {
	belief *document.Plane
	area   image.Rectangle
}

// softEdgesOf lists those that belong to a result, the finest last.
func softEdgesOf(r *segment.Result) (edges []softEdge) {
	whole := r.Source.Display.Rect
	switch {
	case r.Prior != nil && len(r.Prior.Probabilities) == 1:
		return []softEdge{{r.Prior.Probabilities[r.Prior.Labels()[0]], whole}}
	case r.Recognised == nil || !segment.UsesRecognition(r.State):
		return nil
	case r.Recognised.CloseUp != nil:
		edges = []softEdge{{r.Recognised.CloseUp, r.Recognised.Area}}
	}
	return append([]softEdge{{r.Recognised.Whole, whole}}, edges...)
}

// reduced returns part of a grey picture at a size, from 0 to 1.
func reduced(picture *image.Gray, part image.Rectangle, size image.Point) plane {
	small := image.NewRGBA(image.Rectangle{Max: size}) // the only kind that package draw scales to quickly
	draw.BiLinear.Scale(small, small.Rect, picture, part, draw.Src, nil)
	p := newPlane(size.X, size.Y)
	for i := range p.values {
		p.values[i] = float32(small.Pix[4*i]) / white
	}
	return p
}

func ramp(v, zeroAt, oneAt float32) float32 { return min(max((v-zeroAt)/(oneAt-zeroAt), 0), 1) }

// fitness is near 1 along the mask's boundary where the belief fades over many
// pixels, as on hair and fur, and does so about that boundary. A crisp edge is
// better left to the colours, which have the image's own resolution.
func fitness(belief, mask plane) plane {
	const reach = 30
	const crisp, soft = 3, 6       // widths of the fade, in pixels
	const beside, about = 0.5, 0.3 // distances between the two boundaries, in those widths
	const faintest = 0.002         // of a boundary's trace
	boundary, fade, apart := newPlane(mask.width, mask.height), newPlane(mask.width, mask.height), newPlane(mask.width, mask.height)
	for i, m := range mask.values {
		right, below := mask.values[i+min(1, mask.width-1-i%mask.width)], mask.values[min(i+mask.width, len(mask.values)-mask.width+i%mask.width)]
		p := belief.values[i]
		boundary.values[i] = max(right-m, m-right, below-m, m-below)
		fade.values[i] = 4 * p * (1 - p)
		if (p > 0.5) != (m > 0.5) {
			apart.values[i] = 1
		}
	}
	for _, p := range []plane{boundary, fade, apart} {
		p.blur(reach)
	}

	for i, length := range boundary.values {
		fit := ramp(fade.values[i]/(length+1e-9), crisp, soft) * ramp(apart.values[i]/(fade.values[i]+1e-9), beside, about)
		boundary.values[i] = fit * ramp(length, 0, faintest)
	}
	return boundary
}

// adopt moves the cover towards the belief as far as that fits, and takes the
// old background out of the colours there. Painted pixels stay as they are.
func (e softEdge) adopt(out sheet, cover plane, photo sheet, mask *image.Gray, painted []uint8) {
	const longestSide, colourReach = 1024, 40
	size := e.area.Size()
	if max(size.X, size.Y) > longestSide {
		size = size.Mul(longestSide).Div(max(size.X, size.Y))
		size = image.Pt(max(size.X, 1), max(size.Y, 1))
	}
	belief := reduced(e.belief.Gray, e.belief.Rect, size)
	fit := fitness(belief, reduced(mask, e.area, size))
	if !fit.any() {
		return
	}

	e.eachFitting(fit, painted, photo, func(i int, weight, u, v float64) {
		const haziest = 0.03 // a network's "nothing" is not quite 0
		alpha := ramp(float32(belief.between(u, v)), haziest, 1-haziest)
		cover.values[i] += float32(weight) * (alpha - cover.values[i])
	})

	const nearlyPure = 0.9
	front := newHaze(photo, colourReach, func(i int) float64 { return float64(ramp(cover.values[i], nearlyPure, 1)) })
	back := newHaze(photo, colourReach, func(i int) float64 { return float64(ramp(cover.values[i], 1-nearlyPure, 0)) })
	e.eachFitting(fit, painted, photo, func(i int, weight, _, _ float64) {
		x, y := i%cover.width, i/cover.width
		unveil(out, i, weight, ownColour(photo.colour(i), front.at(x, y), back.at(x, y), float64(cover.values[i])))
	})
}

// eachFitting visits the unpainted pixels that have some fitness, with it and their place in its plane.
func (e softEdge) eachFitting(fit plane, painted []uint8, photo sheet, visit func(pixel int, weight, u, v float64)) {
	parallel.Rows(e.area.Dy(), 0, func(from, to int) {
		for row := from; row < to; row++ {
			for column := range e.area.Dx() {
				u, v := fit.place(column, row, e.area.Size())
				i, weight := photo.index(e.area.Min.X+column, e.area.Min.Y+row), fit.between(u, v)
				if weight > 0 && painted[i] == 0 {
					visit(i, weight, u, v)
				}
			}
		}
	})
}

// ownColour is the object's, for a colour that mixes it with the background. What the mixture does not explain is its detail.
func ownColour(seen, front, back colour, alpha float64) colour {
	for c := range front {
		front[c] += alpha * (seen[c] - alpha*front[c] - (1-alpha)*back[c])
	}
	return front
}

func unveil(out sheet, i int, weight float64, own colour) {
	mixed := out.colour(i)
	for c := range mixed {
		mixed[c] += weight * (own[c] - mixed[c])
	}
	out.setColour(i, mixed)
}

func (p plane) any() bool {
	for _, v := range p.values {
		if v > 0 {
			return true
		}
	}
	return false
}

// place returns where a pixel of a picture of some size falls in the plane.
func (p plane) place(x, y int, size image.Point) (u, v float64) {
	u = (float64(x)+0.5)*float64(p.width)/float64(size.X) - 0.5
	v = (float64(y)+0.5)*float64(p.height)/float64(size.Y) - 0.5
	return min(max(u, 0), float64(p.width-1)), min(max(v, 0), float64(p.height-1))
}
