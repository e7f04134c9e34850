package ndimage

import (
	"math"

	"scribblecut/internal/vector"
)

// A block is a grid's values with a rim of one cell, turned so that any axis can run slowest.
type block struct {
	Grid
	values []float32
}

func newBlock(g Grid, values []float32) block {
	b := block{Grid: g}
	for axis := range b.Size {
		b.Size[axis] += 2
	}
	b.values = make([]float32, b.Cells())
	vector.Fill(b.values, Far)
	for row := range g.Size[1] * g.Size[2] {
		copy(b.inner(row), values[row*g.Size[0]:])
	}
	return b
}

// inner is a row without the rim.
func (b block) inner(row int) []float32 {
	height := b.Size[1] - 2
	return b.values[b.Index([3]int{1, 1 + row%height, 1 + row/height}):][:b.Size[0]-2]
}

// turned has the axes y, z, x, in the memory of into.
func (b block) turned(into []float32) block {
	const strip = 16 // rows at a time, to write whole cache lines
	width, rows := b.Size[0], b.Size[1]*b.Size[2]
	for first := 0; first < rows; first += strip {
		from := b.values[first*width : min(first+strip, rows)*width]
		for x := range width {
			out := into[x*rows+first:][:len(from)/width]
			for k := range out {
				out[k] = from[k*width+x]
			}
		}
	}
	size, h := b.Size, b.Spacing
	return block{Grid{Size: [3]int{size[1], size[2], size[0]}, Spacing: [3]float64{h[1], h[2], h[0]}}, into}
}

// sweep lowers each slice's distances by way of the nine nearest cells in the slice before, and then in the one after.
func (b block) sweep(costs, scratch []float32) {
	width, area := b.Size[0], b.Size[0]*b.Size[1]
	first, count := width+1, area-2*(width+1)
	sideways, nearest := scratch[:area], scratch[area:][:count]
	step := func(z, from int) {
		here, other, cost := b.values[z*area+first:][:count], b.values[from*area:][:area], costs[z*area+first:]
		offer := func(distances []float32, dx, dy float64) {
			length := math.Sqrt(dx*dx + dy*dy + b.Spacing[2]*b.Spacing[2])
			vector.Mix(nearest, distances, cost, 1, float32(length))
			vector.Min(here, here, nearest)
		}
		vector.Min(sideways[1:area-1], other, other[2:])
		offer(other[first:], 0, 0)
		offer(sideways[first:], b.Spacing[0], 0)
		vector.Min(nearest, other[first-width:], other[first+width:])
		offer(nearest, 0, b.Spacing[1])
		vector.Min(nearest, sideways[first-width:], sideways[first+width:])
		offer(nearest, b.Spacing[0], b.Spacing[1])
	}
	for z := 2; z < b.Size[2]-1; z++ {
		step(z, z-1)
	}
	for z := b.Size[2] - 3; z > 0; z-- {
		step(z, z+1)
	}
}

// GeodesicDistance returns the least sum of costs on a path to each cell from a seed, by raster scans. Seeds are 0, and
// all else Far. A path can change its main direction about three times in each round.
func (g Grid) GeodesicDistance(seeds, costs []float32, rounds int) []float32 {
	distances, turnedCosts := newBlock(g, seeds), [3]block{newBlock(g, costs)}
	spare := make([]float32, distances.Cells())
	for k := range turnedCosts[1:] {
		turnedCosts[k+1] = turnedCosts[k].turned(make([]float32, len(spare)))
	}
	for k := range len(turnedCosts) * rounds {
		distances.sweep(turnedCosts[k%len(turnedCosts)].values, spare)
		distances, spare = distances.turned(spare), distances.values
	}

	out := spare[:g.Cells()]
	for row := range g.Size[1] * g.Size[2] {
		copy(out[row*g.Size[0]:], distances.inner(row))
	}
	return out
}
