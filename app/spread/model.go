// Package spread finds "this object" in a volume, from strokes on a few of its
// slices. docs/costs.md describes the method.
package spread

import (
	"context"
	"math"
	"slices"

	"scribblecut/app/internal/judge"
	"scribblecut/internal/lattice"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// The number of cells on the two working grids.
const (
	PreviewCells = 64_000
	WorkingCells = 1_000_000
)

// A Volume is a source of voxels.
type Volume struct {
	lattice.Grid
	Channels int

	// Row fills dst with a row of a channel, from 0 to 1. Rows count on through the slices. It is called from several goroutines.
	Row func(channel, row int, dst []float32)
}

// A Level is a volume on a coarser grid, or on its own.
type Level struct {
	lattice.Grid
	channels [][]float32
	threads  int
}

// Shrink averages a volume onto a grid of about so many cells, unless it has fewer.
func (v Volume) Shrink(ctx context.Context, cells, threads int) *Level {
	l := &Level{Grid: v.Shrunk(cells), threads: threads}
	for channel := range v.Channels {
		values := make([]float32, l.Cells())
		parallel.Rows(l.Size[1]*l.Size[2], threads, func(from, to int) {
			line, sum := make([]float32, v.Size[0]), make([]float32, v.Size[0])
			for row := from; row < to && ctx.Err() == nil; row++ {
				low, high := l.Covers(v.Grid, l.Place(row*l.Size[0]))
				clear(sum)
				for z := low[2]; z < high[2]; z++ {
					for y := low[1]; y < high[1]; y++ {
						v.Row(channel, z*v.Size[1]+y, line)
						vector.Mix(sum, sum, line, 1, 1/float32((high[1]-low[1])*(high[2]-low[2])))
					}
				}
				for x := range l.Size[0] {
					part := sum[x*v.Size[0]/l.Size[0] : (x+1)*v.Size[0]/l.Size[0]]
					values[row*l.Size[0]+x] = vector.Sum(part) / float32(len(part))
				}
			}
		})
		l.channels = append(l.channels, values)
	}
	return l
}

// Volume presents the level for further shrinking.
func (l *Level) Volume() Volume {
	return Volume{l.Grid, len(l.channels), func(channel, row int, dst []float32) { copy(dst, l.channels[channel][row*l.Size[0]:]) }}
}

// A Verdict is the log-odds that each cell of a level has a label.
type Verdict struct {
	Odds []float32

	level  *Level
	values []float32
	mix    []float32 // the weight of each channel in values
}

// CaseOf mixes the channels by how well each tells the two inks apart.
func (l *Level) CaseOf(ink []uint8) (c *Case, mix []float32) {
	const leastSpread, leastWeight = 0.01, 1e-6
	c = &Case{Grid: l.Grid, Values: l.channels[0], Ink: ink, Threads: l.threads}
	if len(l.channels) == 1 {
		return c, []float32{1}
	}
	var total float32
	for _, values := range l.channels {
		own, others := c.under(values, Own), c.under(values, Other)
		spread := quantile(own, 0.9) - quantile(own, 0.1) + leastSpread
		apart := (quantile(own, 0.5) - quantile(others, 0.5)) / spread
		mix = append(mix, apart*max(apart, -apart)/spread+leastWeight)
		total += max(mix[len(mix)-1], -mix[len(mix)-1])
	}
	vector.Scale(mix, mix, 1/total, 0)
	c.Values = make([]float32, l.Cells())
	vector.Combine(c.Values, l.channels, mix, 0, vector.NoFloor)
	return c, mix
}

// Judge weighs ink on the level's cells, of which there must be both kinds.
func (l *Level) Judge(ctx context.Context, ink []uint8, judges []judge.Judge) Verdict {
	c, mix := l.CaseOf(ink)
	cues, odds := c.Cues(), make([]float32, l.Cells())
	for k, j := range judges {
		if ctx.Err() != nil {
			break
		}
		if k > 0 {
			cues = c.Recalled(cues, odds)
		}
		j.ApplyAll(odds, cues, l.threads)
	}
	return Verdict{odds, l, c.Values, mix}
}

// Influence is 1 on a label's ink, and fades along what looks like the cells under it.
func (l *Level) Influence(ink []uint8) []float32 {
	const leastReach, reachShare = 4, 0.2
	c, _ := l.CaseOf(ink)
	c.study()
	tolls := c.scaled(c.deviations, 0.5, 0.3)
	fading := reach(l.Grid, c.seeds(Own, false), tolls, 2)
	within := max(leastReach, reachShare*0.3*float64(slices.Max(l.Size[:])))
	return c.plane(func(i int) float32 { return float32(math.Exp(-math.Pow(float64(fading[i])/within, 4))) })
}

// Enlarge fills dst with the odds on a volume's own grid. Near the boundary, where
// the level is too coarse to say, a voxel goes to the side whose values nearby are more like its own.
func (v Verdict) Enlarge(ctx context.Context, dst []float32, onto Volume) {
	if v.level.Size == onto.Size {
		copy(dst, v.Odds)
		return
	}
	base, gain := v.sharpening()
	parallel.Rows(onto.Size[1]*onto.Size[2], v.level.threads, func(from, to int) {
		width, stretch := onto.Size[0], v.level.Stretcher(onto.Grid)
		gains, values, line := make([]float32, width), make([]float32, width), make([]float32, width)
		for row := from; row < to && ctx.Err() == nil; row++ {
			out := dst[row*width:][:width]
			stretch(out, base, row)
			stretch(gains, gain, row)
			if vector.Dot(gains, gains) == 0 {
				continue
			}
			clear(values)
			for channel, weight := range v.mix {
				onto.Row(channel, row, line)
				vector.Mix(values, values, line, 1, weight)
			}
			vector.Mul(values, values, gains)
			vector.Mix(out, out, values, 1, 1)
		}
	})
}

// sharpening returns what a voxel's odds are: base plus gain times its value.
func (v Verdict) sharpening() (base, gain []float32) {
	const surest, strength, faint, nearby = 3, 14, 0.02, 2
	c := &Case{Grid: v.level.Grid, Values: v.values, Threads: v.level.threads}
	inside := c.plane(func(i int) float32 { return min(max(v.Odds[i]+0.5, 0), 1) })
	share := c.blurred(inside, 0.9)
	meanOf := func(weight func(i int) float32) []float32 {
		weights := c.plane(func(i int) float32 { return max(weight(i), 1e-6) })
		sums := c.blurred(c.plane(func(i int) float32 { return weights[i] * v.values[i] }), nearby)
		vector.Div(sums, sums, c.blurred(weights, nearby))
		return sums
	}
	cube := func(x float32) float32 { return x * x * x }
	own := meanOf(func(i int) float32 { return inside[i] * cube(cube(share[i])) })
	rest := meanOf(func(i int) float32 { return (1 - inside[i]) * cube(cube(1-share[i])) })

	gain = c.plane(func(i int) float32 {
		contrast, near := own[i]-rest[i], min(max(8*share[i]*(1-share[i])-0.1, 0), 1)
		return strength * near * contrast / (contrast*contrast + faint*faint)
	})
	return c.plane(func(i int) float32 { return min(max(v.Odds[i], -surest), surest) - gain[i]*(own[i]+rest[i])/2 }), gain
}
