// Package spread finds "this object" in a volume, from strokes on a few of its
// slices. docs/costs.md describes the method.
package spread

import (
	"context"
	"math"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// The number of cells on the two working grids.
const (
	PreviewCells = 64_000
	WorkingCells = 1_000_000
)

// A Level is a volume on a coarser grid, or on its own.
type Level struct {
	ndimage.Grid
	channels [][]float32
	threads  int
}

// Shrink averages a volume's channels onto a grid of about so many cells, unless it has fewer.
func Shrink(channels []ndimage.Source, cells, threads int) *Level {
	l := &Level{Grid: channels[0].Shrunk(cells), threads: threads}
	for _, channel := range channels {
		l.channels = append(l.channels, channel.Resized(l.Grid, threads).Values)
	}
	return l
}

// Channels presents the level for further shrinking.
func (l *Level) Channels() (sources []ndimage.Source) {
	for _, values := range l.channels {
		sources = append(sources, ndimage.Image{Grid: l.Grid, Values: values}.Source())
	}
	return sources
}

// A Prediction is the log-odds that each cell of a level has a label.
type Prediction struct {
	Odds []float32

	level  *Level
	values []float32
	mix    []float32 // the weight of each channel in values
}

// CaseOf mixes the channels by how well each tells the two inks apart.
func (l *Level) CaseOf(seed []uint8) (c *Case, mix []float32) {
	const leastSpread, leastWeight = 0.01, 1e-6
	c = &Case{Grid: l.Grid, Values: l.channels[0], Seed: seed, Threads: l.threads}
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

// Predict weighs seed on the level's cells, of which there must be both kinds.
func (l *Level) Predict(ctx context.Context, seed []uint8, cascade []nn.MLP) Prediction {
	c, mix := l.CaseOf(seed)
	features, odds := c.Features(), make([]float32, l.Cells())
	for k, j := range cascade {
		if ctx.Err() != nil {
			break
		}
		if k > 0 {
			features = c.WithPrevious(features, odds)
		}
		j.PredictAll(odds, features, l.threads)
	}
	return Prediction{odds, l, c.Values, mix}
}

// Influence is 1 on a label's seed, and fades along what looks like the cells under it.
func (l *Level) Influence(seed []uint8) []float32 {
	const leastReach, reachShare = 4, 0.2
	c, _ := l.CaseOf(seed)
	c.study()
	costs := c.scaled(c.deviations, 0.5, 0.3)
	fading := l.GeodesicDistance(c.seeds(Own, false), costs, 2)
	within := max(leastReach, reachShare*0.3*float64(slices.Max(l.Size[:])))
	return c.plane(func(i int) float32 { return float32(math.Exp(-math.Pow(float64(fading[i])/within, 4))) })
}

// Enlarge fills dst with the odds on a volume's own grid. Near the boundary, where
// the level is too coarse to say, a voxel goes to the side whose values nearby are more like its own.
func (v Prediction) Enlarge(ctx context.Context, dst []float32, channels []ndimage.Source) {
	onto := channels[0].Grid
	if v.level.Size == onto.Size {
		copy(dst, v.Odds)
		return
	}
	base, gain := v.sharpening()
	parallel.Rows(onto.Size[1]*onto.Size[2], v.level.threads, func(from, to int) {
		width, stretch := onto.Size[0], v.level.Interpolator(onto.Size, ndimage.AtCentre)
		gains, values, line := make([]float32, width), make([]float32, width), make([]float32, width)
		for row := from; row < to && ctx.Err() == nil; row++ {
			out := dst[row*width:][:width]
			stretch.Row(out, base, row, 1)
			stretch.Row(gains, gain, row, 1)
			if vector.Dot(gains, gains) == 0 {
				continue
			}
			clear(values)
			for channel, weight := range v.mix {
				channels[channel].Row(row, line)
				vector.Mix(values, values, line, 1, weight)
			}
			vector.Mul(values, values, gains)
			vector.Mix(out, out, values, 1, 1)
		}
	})
}

// sharpening returns what a voxel's odds are: base plus gain times its value.
func (v Prediction) sharpening() (base, gain []float32) {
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
