package solver

import (
	"slices"

	"scribblecut/internal/vector"
	"scribblecut/solver/internal/kernel"
)

// A weight belongs to the differences at its cell's far side. So of two fine cells along an axis, the second counts for more.
const nearShare, farShare = 0.25, 0.75

// restrict gives some held tiles their costs and weights from the finer grid. For a fine tile
// that is not held, it takes the bound and the usual weight: a coarse grid only has to give a good start.
func (g *grid) restrict(tiles tileSet) {
	g.eachTile(tiles, func() func(int, [3]int) {
		r := restrictor{grid: g, total: make([]float32, g.nest.ratio[0]*g.tileCells()), out: make([]float32, g.tileCells())}
		for range g.nest.ratio[1] * g.nest.ratio[2] {
			r.terms = append(r.terms, make([]float32, len(r.total)))
		}
		r.findGains()
		return r.restrictTile
	})
}

// A restrictor serves one goroutine.
type restrictor struct {
	*grid
	terms      [][]float32 // the fine rows that each coarse row is the sum of
	total, out []float32

	costGains, weightGains [4]float32 // of each term
	alongRows              []float32  // the gain of each weight within one
}

func (r *restrictor) findGains() {
	share := func(axis, k int) float32 {
		if r.nest.ratio[axis] == 1 {
			return 1
		}
		return [2]float32{nearShare, farShare}[k%2]
	}
	for k := range r.terms {
		r.costGains[k], r.weightGains[k] = r.costShare(), share(1, k)*share(2, k/r.nest.ratio[1])
	}
	r.alongRows = slices.Repeat([]float32{share(0, 0), share(0, 1)}, len(r.total)/2)
}

func (r *restrictor) restrictTile(tile int, at [3]int) {
	for label := range r.Labels {
		r.gather(at, r.costPlane(label))
		vector.Combine(r.total, r.terms, r.costGains[:], 0, vector.NoFloor)
		r.narrow(at)
		r.write(r.slots[tile], r.costPlane(label), r.out)
	}
	if r.labels == 2 {
		r.floors[tile] = r.cancelled()
	}
	r.gather(at, weightPlane)
	vector.Combine(r.total, r.terms, r.weightGains[:], 0, vector.NoFloor)
	vector.Mul(r.total, r.total, r.alongRows)
	r.narrow(at)
	r.mendEdgeWeights(at)
	r.write(r.slots[tile], weightPlane, r.out)
}

// gather sets the terms to one plane of a tile's children.
func (r *restrictor) gather(at [3]int, plane int) {
	fine := r.finer
	for k := range r.nest.children {
		c := &r.nest.children[k]
		tile, exists := r.childOf(&at, c)
		var guess line
		held := exists && fine.held.has(tile)
		if exists && !held {
			vector.Fill(guess[:], fine.guess(tile, plane))
		}
		for chunk, nested := range c.chunks {
			values := &guess
			if held {
				values = fine.line(fine.slots[tile], chunk, plane)
			}
			copyLine((*line)(r.terms[nested.odd[2]*r.nest.ratio[1]+nested.odd[1]][nested.at:]), values)
		}
	}
}

// guess stands for a cost or the weight in a tile that is not held.
func (g *grid) guess(tile, plane int) float32 {
	bound := g.bounds[tile]
	switch {
	case plane == weightPlane:
		return float32(g.usualWeight)
	case plane != g.costPlane(int(bound.Label)):
		return bound.Margin
	case g.labels == 2:
		return -bound.Margin
	}
	return 0
}

// narrow sets out to the total at the coarse width.
func (r *restrictor) narrow(at [3]int) {
	if r.nest.ratio[0] == 2 {
		vector.AddPairs(r.out, r.total)
	} else {
		copy(r.out, r.total)
	}
	r.trim(r.out, at)
}

// mendEdgeWeights makes up those of the last cells along an axis where they cover one fine cell, not two.
func (r *restrictor) mendEdgeWeights(at [3]int) {
	for axis, stride := range [3]int{1, kernel.Lanes, kernel.Lanes * r.tile[1]} {
		if at[axis]+1 < r.count[axis] || r.finer.size()[axis]%r.nest.ratio[axis] == 0 {
			continue
		}
		last := r.inside(at)[axis] - 1
		for i := range r.out {
			if i/stride%r.tile[axis] == last {
				r.out[i] /= nearShare
			}
		}
	}
}

// cancelled is how much of two labels' costs has gone where they met: half of Σ|C| − |ΣC|.
func (r *restrictor) cancelled() float64 {
	const rounding = 1e-5
	var before float64
	for _, term := range r.terms {
		before += float64(r.costShare() * vector.SumOfSizes(term))
	}
	lost := (before - float64(vector.SumOfSizes(r.out))) / 2
	if !(lost >= rounding*before) {
		return 0
	}
	return lost
}
