package cutout

import (
	"image"
	"slices"

	"golang.org/x/image/draw"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/ndimage"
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
func reduced(picture *image.Gray, part image.Rectangle, size image.Point) ndimage.Image {
	small := image.NewRGBA(image.Rectangle{Max: size}) // the only kind that package draw scales to quickly
	draw.BiLinear.Scale(small, small.Rect, picture, part, draw.Src, nil)
	p := newPlane(size.X, size.Y)
	for i := range p.Values {
		p.Values[i] = float32(small.Pix[4*i]) / white
	}
	return p
}

func ramp(v, zeroAt, oneAt float32) float32 { return min(max((v-zeroAt)/(oneAt-zeroAt), 0), 1) }

// fitness is near 1 along the mask's boundary where the belief fades over many
// pixels, as on hair and fur, and does so about that boundary. A crisp edge is
// better left to the colours, which have the image's own resolution.
func fitness(belief, mask ndimage.Image) ndimage.Image {
	const reach = 30
	const crisp, soft = 3, 6       // widths of the fade, in pixels
	const beside, about = 0.5, 0.3 // distances between the two boundaries, in those widths
	const faintest = 0.002         // of a boundary's trace
	width, height := mask.Width(), mask.Height()
	boundary, fade, apart := newPlane(width, height), newPlane(width, height), newPlane(width, height)
	for i, m := range mask.Values {
		right, below := mask.Values[i+min(1, width-1-i%width)], mask.Values[min(i+width, len(mask.Values)-width+i%width)]
		p := belief.Values[i]
		boundary.Values[i] = max(right-m, m-right, below-m, m-below)
		fade.Values[i] = 4 * p * (1 - p)
		if (p > 0.5) != (m > 0.5) {
			apart.Values[i] = 1
		}
	}
	for _, p := range []ndimage.Image{boundary, fade, apart} {
		blur(p, reach)
	}

	for i, length := range boundary.Values {
		fit := ramp(fade.Values[i]/(length+1e-9), crisp, soft) * ramp(apart.Values[i]/(fade.Values[i]+1e-9), beside, about)
		boundary.Values[i] = fit * ramp(length, 0, faintest)
	}
	return boundary
}

// adopt moves the cover towards the belief as far as that fits, and takes the
// old background out of the colours there. Painted pixels stay as they are.
func (e softEdge) adopt(out pixelBuffer, cover ndimage.Image, photo pixelBuffer, mask *image.Gray, painted []uint8) {
	const longestSide, colourReach = 1024, 40
	size := e.area.Size()
	if max(size.X, size.Y) > longestSide {
		size = size.Mul(longestSide).Div(max(size.X, size.Y))
		size = image.Pt(max(size.X, 1), max(size.Y, 1))
	}
	belief := reduced(e.belief.Gray, e.belief.Rect, size)
	fit := fitness(belief, reduced(mask, e.area, size))
	if slices.Max(fit.Values) <= 0 {
		return
	}

	e.eachFitting(fit, painted, photo, func(i int, weight, u, v float64) {
		const haziest = 0.03 // a network's "nothing" is not quite 0
		alpha := ramp(float32(belief.At(u, v)), haziest, 1-haziest)
		cover.Values[i] += float32(weight) * (alpha - cover.Values[i])
	})

	const nearlyPure = 0.9
	front := newWeightedBlur(photo, colourReach, func(i int) float64 { return float64(ramp(cover.Values[i], nearlyPure, 1)) })
	back := newWeightedBlur(photo, colourReach, func(i int) float64 { return float64(ramp(cover.Values[i], 1-nearlyPure, 0)) })
	e.eachFitting(fit, painted, photo, func(i int, weight, _, _ float64) {
		x, y := i%cover.Width(), i/cover.Width()
		unveil(out, i, weight, ownColour(photo.colour(i), front.at(x, y), back.at(x, y), float64(cover.Values[i])))
	})
}

// eachFitting visits the unpainted pixels that have some fitness, with it and their place in its plane.
func (e softEdge) eachFitting(fit ndimage.Image, painted []uint8, photo pixelBuffer, visit func(pixel int, weight, u, v float64)) {
	parallel.Rows(e.area.Dy(), 0, func(from, to int) {
		for row := from; row < to; row++ {
			for column := range e.area.Dx() {
				u, v := placeIn(fit, column, row, e.area.Size())
				i, weight := photo.index(e.area.Min.X+column, e.area.Min.Y+row), fit.At(u, v)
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

func unveil(out pixelBuffer, i int, weight float64, own colour) {
	mixed := out.colour(i)
	for c := range mixed {
		mixed[c] += weight * (own[c] - mixed[c])
	}
	out.setColour(i, mixed)
}

// place returns where a pixel of a picture of some size falls in the plane.
func placeIn(p ndimage.Image, x, y int, size image.Point) (u, v float64) {
	u = (float64(x)+0.5)*float64(p.Width())/float64(size.X) - 0.5
	v = (float64(y)+0.5)*float64(p.Height())/float64(size.Y) - 0.5
	return u, v
}
