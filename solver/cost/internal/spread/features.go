package spread

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// What a cell's seed says about the label in question.
const (
	Own   = 1
	Other = 2
)

// The number of the first MLP's inputs, and of the second's.
const (
	FirstFeatures = 19
	LaterFeatures = FirstFeatures + 8
)

// A Case is one label against the rest, on a working grid.
type Case struct {
	ndimage.Grid
	Values  []float32 // from about 0 to 1
	Seed    []uint8
	Threads int

	deviations []float32 // the square of how far a value is from the label's, at most 16
	likeness   []float32 // from −1 to 1
	radius     float32   // how far the label's strokes usually are from the others
}

func (c *Case) plane(value func(i int) float32) []float32 {
	values := make([]float32, len(c.Values))
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func (c *Case) scaled(values []float32, gain, bias float32) []float32 {
	out := make([]float32, len(values))
	vector.Scale(out, values, gain, bias)
	return out
}

func (c *Case) blurred(values []float32, deviation float64) []float32 {
	out := slices.Clone(values)
	c.Blur(out, deviation, c.Threads)
	return out
}

func (c *Case) squashed(values []float32, gain, bias float32) []float32 {
	out := c.scaled(values, gain, bias)
	vector.Squash(out, out)
	return out
}

// balance is from −1 where an is much more than b, to 1 where b is.
func (c *Case) balance(a, b []float32) []float32 {
	difference, sum := make([]float32, len(a)), make([]float32, len(a))
	vector.Mix(difference, b, a, 1, -1)
	vector.Combine(sum, [][]float32{a, b}, []float32{1, 1}, 1, 1)
	vector.Div(difference, difference, sum)
	return difference
}

func (c *Case) under(values []float32, seed uint8) (found []float32) {
	for i, own := range c.Seed {
		if own == seed {
			found = append(found, values[i])
		}
	}
	return found
}

func quantile(values []float32, share float64) float32 {
	const enough = 2000
	var some []float32
	for i := 0; i < len(values); i += len(values)/enough | 1 {
		some = append(some, values[i])
	}
	slices.Sort(some)
	return some[int(share*float64(len(some)))]
}

func (c *Case) seeds(seed uint8, withFaces bool) []float32 {
	seeds := make([]float32, len(c.Seed))
	vector.Fill(seeds, ndimage.Far)
	for row := 0; withFaces && row < c.Size[1]*c.Size[2]; row++ {
		y, z, line := row%c.Size[1], row/c.Size[1], seeds[row*c.Size[0]:][:c.Size[0]]
		line[0], line[len(line)-1] = 0, 0
		if y == 0 || z == 0 || y == c.Size[1]-1 || z == c.Size[2]-1 {
			clear(line)
		}
	}
	for i, own := range c.Seed {
		if own == seed {
			seeds[i] = 0
		}
	}
	return seeds
}

// study finds how like the label's strokes each cell is, and returns on which side it differs: positive is that of the other strokes.
func (c *Case) study() (sides []float32) {
	const smoothing, leastDeviation, outlier = 0.5, 0.004, 16
	values := c.blurred(c.Values, smoothing)
	own, others := c.under(values, Own), c.under(values, Other)
	middle, toOthers := quantile(own, 0.5), quantile(others, 0.5)
	deviation := max((quantile(own, 0.9)-quantile(own, 0.1))/2.5, leastDeviation, 0.05*max(toOthers-middle, middle-toOthers))
	deviation = max(deviation, c.grain(values)) // a dab has too few cells to show the noise

	scale := float32(math.Copysign(float64(1/deviation), float64(toOthers-middle)))
	sides = c.scaled(values, scale, -middle*scale)
	c.deviations = make([]float32, len(values))
	vector.Mul(c.deviations, sides, sides)
	vector.Combine(c.deviations, [][]float32{c.deviations}, []float32{-1}, 0, -outlier)
	vector.Scale(c.deviations, c.deviations, -1, 0)

	// Histograms in quarter deviations, with tails that never end, so that a value under no stroke goes to the nearest.
	const bins, perDeviation, falloff = 512, 4, 0.7
	bin := func(side float32) int { return int(min(max(side*perDeviation+bins/2, 0), bins-1)) }
	density := func(samples []float32) (d [bins]float64) {
		for _, side := range samples {
			d[bin(side)] += 1 / float64(len(samples))
		}
		for k := 1; k < bins; k++ {
			d[k] += falloff * d[k-1]
		}
		for k := bins - 2; k >= 0; k-- {
			d[k] += falloff * d[k+1]
		}
		return d
	}
	const unheardOf = 0.002
	inside, outside := density(c.under(sides, Own)), density(c.under(sides, Other))
	var table [bins]float32
	for k := range table {
		table[k] = float32(math.Tanh(math.Log((inside[k]+1e-30)/(outside[k]+unheardOf)) / 4))
	}
	c.likeness = c.plane(func(i int) float32 { return table[bin(sides[i])] })
	return c.squashed(sides, 0.3, 0)
}

// grain estimates the noise from differences between cells, which are two apart because values are smoothed.
func (c *Case) grain(values []float32) float32 {
	const samples, apart = 2000, 2
	differences := []float32{0}
	for i := apart; i < len(values); i += len(values)/samples | 1 {
		differences = append(differences, max(values[i]-values[i-apart], values[i-apart]-values[i]))
	}
	return quantile(differences, 0.4)
}

// plainness is two features that are the same everywhere: how far the other strokes' values are from the
// label's, and how much like it some of them are. Where both are clear, the look alone decides.
func (c *Case) plainness() (apart, confused []float32) {
	deviations, likeness := c.under(c.deviations, Other), c.under(c.likeness, Other)
	return c.scaled(c.Values, 0, quantile(deviations, 0.1)/8-1), c.scaled(c.Values, 0, quantile(likeness, 0.95))
}

// barriers are next to free where a cell is like the label's strokes.
func (c *Case) barriers() []float32 {
	costs := make([]float32, len(c.Values))
	vector.Combine(costs, [][]float32{c.likeness}, []float32{-1}, 0.15, 0.01)
	return costs
}

// Features describes each cell by its look, and by the ways to it from each side's strokes. Both sides must have some.
func (c *Case) Features() [][]float32 {
	sides := c.study()
	even, inviting := c.scaled(c.Values, 0, 1), c.scaled(c.likeness, 0.3, 1.3)
	own, others := c.seeds(Own, false), c.seeds(Other, false)
	ways := []struct {
		seeds, costs []float32
		rounds       int
	}{
		{own, c.barriers(), 3}, {own, c.scaled(c.deviations, 0.12, 1), 1}, {own, even, 1},
		{others, c.scaled(c.likeness, 0.5, 0.52), 2}, {c.seeds(Other, true), inviting, 1}, {others, even, 1},
	}
	found := make([][]float32, len(ways))
	parallel.Each(len(ways), c.Threads, func(k int) { found[k] = c.GeodesicDistance(ways[k].seeds, ways[k].costs, ways[k].rounds) })
	crossed, fromOwn, toOwn, entered, fromRest, toOthers := found[0], found[1], found[2], found[3], found[4], found[5]

	c.radius = max(quantile(c.under(toOthers, Own), 0.5), 1)
	apart, confused := c.plainness()
	return [][]float32{
		sides, c.scaled(c.deviations, 0.125, -1), c.scaled(c.blurred(c.deviations, 1), 0.125, -1),
		c.likeness, c.blurred(c.likeness, 1), c.blurred(c.likeness, 2),
		c.squashed(crossed, 2, 0), c.balance(crossed, entered), c.balance(fromOwn, fromRest), c.balance(toOwn, toOthers),
		c.balance(fromOwn, toOwn), c.balance(entered, toOthers), c.balance(fromRest, toOthers),
		c.squashed(toOwn, 1/c.radius, -1), c.squashed(toOthers, 2/c.radius, -1),
		c.squashed(c.beyond(Own), 0.7, -1.4), c.squashed(c.beyond(Other), 1.4, -2), apart, confused,
	}
}

// beyond is each cell's distance from the middle of some strokes, in their own deviations along that direction.
func (c *Case) beyond(seed uint8) []float32 {
	var count float64
	var sums [3]float64
	var products [3][3]float64
	for i, own := range c.Seed {
		if own != seed {
			continue
		}
		count++
		for a, x := range c.Place(i) {
			sums[a] += float64(x)
			for b, y := range c.Place(i) {
				products[a][b] += float64(x * y)
			}
		}
	}
	covariance := mat.NewSymDense(3, nil)
	for a := range 3 {
		for b := range 3 {
			covariance.SetSym(a, b, products[a][b]/count-sums[a]*sums[b]/(count*count))
		}
		width := float64(c.radius) / c.Spacing[a] / 3 // strokes in one slice have none of their own
		covariance.SetSym(a, a, covariance.At(a, a)+width*width)
	}
	var inverse mat.Dense
	_ = inverse.Inverse(covariance) // the widths keep it regular

	out, q := make([]float32, len(c.Seed)), inverse.At
	for row := range c.Size[1] * c.Size[2] {
		y, z := float64(row%c.Size[1])-sums[1]/count, float64(row/c.Size[1])-sums[2]/count
		square, slope, rest := q(0, 0), 2*(q(0, 1)*y+q(0, 2)*z), q(1, 1)*y*y+2*q(1, 2)*y*z+q(2, 2)*z*z
		for k := range c.Size[0] {
			x := float64(k) - sums[0]/count
			out[row*c.Size[0]+k] = float32(math.Sqrt(math.Abs((square*x+slope)*x + rest)))
		}
	}
	return out
}

// WithPrevious adds the features that come of an earlier prediction.
func (c *Case) WithPrevious(features [][]float32, odds []float32) [][]float32 {
	const faint = 0.004
	belief := c.squashed(odds, 1, 0)
	share, product := c.scaled(belief, 0.5, 0.5), make([]float32, len(odds))

	// How far the value is from those believed nearby.
	vector.Mul(share, share, share)
	vector.Mul(product, share, c.Values)
	mean, nearby := c.blurred(product, 3), c.blurred(share, 3)
	vector.Div(mean, mean, nearby)
	vector.Distance(mean, mean, c.Values)
	vector.Mul(product, share, mean)
	spread := c.blurred(product, 3)
	vector.Div(spread, spread, nearby)
	vector.Div(mean, mean, c.scaled(spread, 1, faint))

	doubts := make([]float32, len(odds))
	vector.Combine(doubts, [][]float32{belief}, []float32{-1}, 0.2, 0.005)
	cutOff := c.GeodesicDistance(c.seeds(Own, false), doubts, 2)
	return append(features[:FirstFeatures:FirstFeatures], belief, c.blurred(belief, 0.8), c.blurred(belief, 1.6), c.scaled(nearby, 2, -1),
		c.squashed(mean, 0.5, -1), c.squashed(c.blurred(mean, 1), 0.5, -1), c.squashed(cutOff, 2, 0), c.scaled(c.blurred(belief, 4.5), 2, 1))
}
