package ndimage

import (
	"image"
	"math"
	"sort"

	"scribblecut/internal/vector"
)

// Where a value stands within its cell.
const (
	AtCentre  = 0.5
	AtFarSide = 1 // as a forward difference does
)

// taps give each cell along an axis the source cell before it, and the share of the next one.
type taps struct {
	first []int32
	share []float32
}

func newTaps(from, to int, offset float64) taps {
	t := taps{make([]int32, to), make([]float32, to)}
	for k := range to {
		at := min(max((float64(k)+offset)*float64(from)/float64(to)-offset, 0), float64(from-1))
		t.first[k], t.share[k] = int32(at), float32(at-math.Floor(at))
	}
	return t
}

// An Interpolator reads an image row by row at a larger size, bilinearly or trilinearly. It serves one goroutine.
type Interpolator struct {
	from  Grid
	along [3]taps
	line  []float32
}

// Interpolator returns one for images on g, whose values stand at an offset within their cells.
func (g Grid) Interpolator(size [3]int, offset float64) *Interpolator {
	p := &Interpolator{from: g, line: make([]float32, g.Width()+1)}
	for axis := range p.along {
		p.along[axis] = newTaps(g.Size[axis], size[axis], offset)
	}
	return p
}

// Clone returns the same for another goroutine.
func (p *Interpolator) Clone() *Interpolator {
	return &Interpolator{p.from, p.along, make([]float32, len(p.line))}
}

// Row writes a row of the enlarged values, times a gain, to dst.
func (p *Interpolator) Row(dst, values []float32, row int, gain float32) {
	p.Run(dst, values, Run{row, 0, len(p.along[0].first)}, gain)
}

// Run is Row for a part of one.
func (p *Interpolator) Run(dst, values []float32, run Run, gain float32) {
	const vectorLanes = 8
	height, g := len(p.along[1].first), p.from
	y, down := int(p.along[1].first[run.Y%height]), p.along[1].share[run.Y%height]
	z, back := int(p.along[2].first[run.Y/height]), p.along[2].share[run.Y/height]
	left, right := p.sourceCells(0, run.From, run.To)
	left, right = left&^(vectorLanes-1), min((right+vectorLanes-1)&^(vectorLanes-1), g.Width())
	source := func(y, z int) []float32 {
		return values[(min(z, g.Size[2]-1)*g.Size[1]+min(y, g.Size[1]-1))*g.Size[0]+left:]
	}

	rows := [][]float32{source(y, z), source(y+1, z), source(y, z+1), source(y+1, z+1)}
	weights := []float32{gain * (1 - down) * (1 - back), gain * down * (1 - back), gain * (1 - down) * back, gain * down * back}
	if back == 0 {
		rows = rows[:2]
	}
	vector.Combine(p.line[left:right], rows, weights, 0, vector.NoFloor)
	vector.Interpolate(dst[:run.To-run.From], p.line, p.along[0].first[run.From:run.To], p.along[0].share[run.From:run.To])
}

// sourceCells are those along an axis that some of the enlarged ones are made from.
func (p *Interpolator) sourceCells(axis, from, to int) (first, end int) {
	return int(p.along[axis].first[from]), min(int(p.along[axis].first[to-1])+2, p.from.Size[axis])
}

// Reach is the enlarged cells that some source cells have any part in.
func (p *Interpolator) Reach(cells Box) (reach Box) {
	for axis, t := range p.along {
		reach.Low[axis] = sort.Search(len(t.first), func(k int) bool { return int(t.first[k])+1 >= cells.Low[axis] })
		reach.High[axis] = sort.Search(len(t.first), func(k int) bool { return int(t.first[k]) >= cells.High[axis] })
	}
	return reach
}

// Ceilings bounds sign times the enlarged values from above, for blocks that lie side by side across an area. Each is so
// wide, but the first is cut short by some cells on its left, and the last ends with the area. The sign is 1 or −1.
func (p *Interpolator) Ceilings(dst, values []float32, sign float32, area Box, width, cut int) {
	top, bottom := p.sourceCells(1, area.Low[1], area.High[1])
	front, back := p.sourceCells(2, area.Low[2], area.High[2])
	keep, line := vector.Max, p.line[:p.from.Width()]
	if sign < 0 {
		keep = vector.Min
	}
	copy(line, values[p.from.Index([3]int{0, top, front}):])
	for z := front; z < back; z++ {
		for y := top; y < bottom; y++ {
			keep(line, line, values[p.from.Index([3]int{0, y, z}):])
		}
	}
	vector.Scale(line, line, sign, 0)
	for k := range dst {
		start := area.Low[0] + k*width - cut
		first, end := p.sourceCells(0, max(start, area.Low[0]), min(start+width, area.High[0]))
		dst[k] = vector.Highest(line[first:end])
	}
}

// At interpolates a flat image bilinearly. Its cells' centres are at whole numbers, and its edges are repeated.
func (m Image) At(x, y float64) float64 {
	x, y = min(max(x, 0), float64(m.Width()-1)), min(max(y, 0), float64(m.Height()-1))
	left, top := int(x), int(y)
	right, bottom := min(left+1, m.Width()-1), min(top+1, m.Height()-1)
	along := func(row []float32) float64 {
		return float64(row[left]) + float64(row[right]-row[left])*(x-float64(left))
	}
	return along(m.Row(top)) + (along(m.Row(bottom))-along(m.Row(top)))*(y-float64(top))
}

// Differences lists the stretches of rows in which two images on g differ.
func (g Grid) Differences(values, others []float32) (areas []Box) {
	differs := make([]float32, g.Width())
	for y := range g.Rows() {
		vector.Distance(differs, values[y*g.Width():], others[y*g.Width():])
		if vector.Largest(differs) == 0 {
			continue
		}
		for _, run := range RunsWhere(image.Rect(0, y, g.Width(), y+1), func(x, _ int) bool { return differs[x] != 0 }) {
			areas = append(areas, g.BoxOf(run))
		}
	}
	return areas
}
