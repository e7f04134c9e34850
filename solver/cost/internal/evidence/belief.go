package evidence

import (
	"image"
	"slices"

	"scribblecut/solver/cost/internal/raster"
	"scribblecut/solver/cost/internal/regions"
)

// A Belief is what a prior says of one label, at the working size. It divides
// the image into parts: connected pixels on the same side of one half.
type Belief struct {
	raster.Grid                 // the label's probability
	Area        image.Rectangle // where the prior has looked; beyond it the probability is 0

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
func NewBelief(picture *regions.Picture, probability raster.Grid, area image.Rectangle) *Belief {
	b := &Belief{Grid: probability, Area: area}
	b.findParts()
	b.measureDepths()
	b.measureRims(picture.Gradient)
	return b
}

func (b *Belief) side(pixel int) int {
	if b.Values[pixel] > 0.5 {
		return inside
	}
	return outside
}

// eachNeighbour visits the up to four pixels beside one.
func (b *Belief) eachNeighbour(i int, visit func(j int)) {
	x := i % b.Width
	for k, j := range [4]int{i - 1, i + 1, i - b.Width, i + b.Width} {
		if j >= 0 && j < len(b.Values) && (k != 0 || x > 0) && (k != 1 || x < b.Width-1) {
			visit(j)
		}
	}
}

func (b *Belief) findParts() {
	b.partOf = make([]int32, len(b.Values))
	seen := make([]bool, len(b.Values))
	var pending []int
	for first := range b.Values {
		if seen[first] {
			continue
		}
		p := part{side: b.side(first)}
		seen[first] = true
		for pending = append(pending, first); len(pending) > 0; p.area++ {
			i := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			b.partOf[i] = int32(len(b.parts))
			b.eachNeighbour(i, func(j int) {
				if !seen[j] && b.side(j) == p.side {
					seen[j] = true
					pending = append(pending, j)
				}
			})
		}
		b.parts = append(b.parts, p)
		b.largest[p.side] = max(b.largest[p.side], p.area)
	}
}

// measureDepths counts steps along rows and columns, in two sweeps.
func (b *Belief) measureDepths() {
	b.depth = make([]float32, len(b.Values))
	lower := func(i, j int) {
		through := float32(1)
		if b.partOf[i] == b.partOf[j] {
			through += b.depth[j]
		}
		b.depth[i] = min(b.depth[i], through)
	}
	for i := range b.depth {
		b.depth[i] = deepestDepth
		if i%b.Width > 0 {
			lower(i, i-1)
		}
		if i >= b.Width {
			lower(i, i-b.Width)
		}
	}
	for i := len(b.depth) - 1; i >= 0; i-- {
		if (i+1)%b.Width > 0 {
			lower(i, i+1)
		}
		if i+b.Width < len(b.depth) {
			lower(i, i+b.Width)
		}
		p := &b.parts[b.partOf[i]]
		p.deepest = max(p.deepest, b.depth[i])
	}
}

// measureRims finds how much more of an edge the image has on the belief's
// outlines than a little way off. A belief about another picture has none.
func (b *Belief) measureRims(gradient raster.Grid) {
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

// PartsUnder returns a test for the pixels that share a part with any of the inks.
func (b *Belief) PartsUnder(inks []Ink) func(pixel int) bool {
	inked := make([]bool, len(b.parts))
	for _, ink := range inks {
		inked[b.partOf[ink.Pixel]] = true
	}
	return func(pixel int) bool { return inked[b.partOf[pixel]] }
}

// Contested is PartsUnder for the inks that contradict a label's belief. It returns nil if there are none.
func (b *Belief) Contested(label uint8, inks []Ink) func(pixel int) bool {
	agrees := func(ink Ink) bool { return (ink.Label == label) == (b.side(int(ink.Pixel)) == inside) }
	against := slices.DeleteFunc(slices.Clone(inks), agrees)
	if len(against) == 0 {
		return nil
	}
	return b.PartsUnder(against)
}
