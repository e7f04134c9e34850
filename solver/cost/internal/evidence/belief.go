package evidence

import (
	"image"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
	"scribblecut/solver/cost/internal/regions"
)

// A Belief is what a prior says of one label, at the working size. It divides
// the image into parts: connected pixels on the same side of one half.
type Belief struct {
	ndimage.Image                 // the label's probability
	Area          image.Rectangle // where the prior has looked; beyond it the probability is 0

	partOf  []int32
	depth   []float32 // each pixel's distance from the other side
	parts   []part
	largest [2]float32 // the area of a part, on each side
	edgeFit float32
}

const outside, inside = 0, 1

type part struct {
	side          int
	area, deepest float32
	rim, rimEdges float32 // the length of its outline, and the sum of the image's edges along it
}

// deepestDepth bounds depths, which matters where a belief has only one side.
const deepestDepth = 150

// NewBelief analyses probabilities of the picture's size.
func NewBelief(picture *regions.Picture, probability ndimage.Image, area image.Rectangle) *Belief {
	b := &Belief{Image: probability, Area: area}
	b.findParts()
	b.measureRims(picture.Gradient)
	return b
}

func (b *Belief) side(pixel int) int {
	if b.Values[pixel] > 0.5 {
		return inside
	}
	return outside
}

// measureRims finds how much more of an edge the image has on the belief's
// outlines than a little way off. A belief about another picture has none.
func (b *Belief) measureRims(gradient ndimage.Image) {
	const nearFrom, nearTo = 4, 8
	edge := func(i int) float32 { return raster.Log(gradient.Values[i] + 1) }
	var near, nearEdges float32
	for i, depth := range b.depth {
		if depth >= nearFrom && depth <= nearTo {
			near++
			nearEdges += edge(i)
		}
	}

	var whole part
	for i, depth := range b.depth {
		if depth == 1 {
			excess := edge(i) - nearEdges/max(near, 1)
			for _, p := range [2]*part{&b.parts[b.partOf[i]], &whole} {
				p.rim++
				p.rimEdges += excess
			}
		}
	}
	b.edgeFit = whole.edgeFit()
}

func (p *part) edgeFit() float32 {
	const shortRim = 20
	return p.rimEdges / (p.rim + shortRim)
}

// PartsUnder returns a test for the pixels that share a part with any of the seed pixels.
func (b *Belief) PartsUnder(seedPixels []SeedPixel) func(pixel int) bool {
	inked := make([]bool, len(b.parts))
	for _, seedPixel := range seedPixels {
		inked[b.partOf[seedPixel.Pixel]] = true
	}
	return func(pixel int) bool { return inked[b.partOf[pixel]] }
}

// Contested is PartsUnder for the seed pixels that contradict a label's belief. It returns nil if there are none.
func (b *Belief) Contested(label uint8, seedPixels []SeedPixel) func(pixel int) bool {
	agrees := func(seedPixel SeedPixel) bool {
		return (seedPixel.Label == label) == (b.side(int(seedPixel.Pixel)) == inside)
	}
	against := slices.DeleteFunc(slices.Clone(seedPixels), agrees)
	if len(against) == 0 {
		return nil
	}
	return b.PartsUnder(against)
}

// findParts labels the connected components of both sides, and gives each pixel its distance from the other side.
func (b *Belief) findParts() {
	sides := make([]uint8, len(b.Values))
	for i := range sides {
		sides[i] = uint8(b.side(i))
	}
	b.depth = b.DistanceTransform(func(i int) bool { return sides[i] == inside }, 1)
	vector.Max(b.depth, b.depth, b.DistanceTransform(func(i int) bool { return sides[i] == outside }, 1))

	b.partOf = make([]int32, len(b.Values))
	for k, region := range (ndimage.Map{Grid: b.Grid, Labels: sides}).FaceComponents() {
		ndimage.Paint(b.partOf, b.Width(), region.Runs, int32(k))
		b.parts = append(b.parts, part{side: int(region.Label), area: float32(region.Area)})
		b.largest[region.Label] = max(b.largest[region.Label], float32(region.Area))
	}
	for i, k := range b.partOf {
		b.depth[i] = min(b.depth[i], deepestDepth)
		b.parts[k].deepest = max(b.parts[k].deepest, b.depth[i])
	}
}
