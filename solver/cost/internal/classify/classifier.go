package classify

import (
	"context"
	"math"
	"slices"
	"sync"

	"scribblecut/internal/nn"
	"scribblecut/internal/vector"
)

const mostFeatures = 64

// shrinkageOf says how little a few strokes are trusted about each kind of feature.
var shrinkageOf = [...]float32{brightness: 0.03, smoothed: 0.03, edge: 0.15, ridge: 0.07, texture: 0.07, direction: 0.4, slant: 0.15}

// A Classifier is a training set, learnt for one picture.
type Classifier struct {
	picture  *Picture
	features []int        // those in use
	clusters [][]linear   // for each label, one for each of its clusters
	views    []labelModel // one for each label

	strokes   []Stroke
	labels    []uint8
	inputs    []input
	ensembles []func() ensemble // one for each label, trained when it is first needed
}

// A labelModel is how one label stands out from the rest.
type labelModel struct {
	colourScore linear  // of the pixel's colour alone: about 0 on the rest and 1 on the label
	marginScale float32 // brings the margin of its clusters to about ±1

	faintest, strongestOther, otherDeviation float32 // of the colour score on its own strokes, and on the others
}

// Train learns some labels, all of which must have strokes.
func (p *Picture) Train(strokes []Stroke, labels []uint8) *Classifier {
	c := &Classifier{picture: p, strokes: strokes, labels: labels}
	all, groups, foldOf := byLabel(strokes, labels)
	c.inputs = p.chooseInputs(all, groups, SamplesOf(strokes).features())
	columns := tabulated(c.inputs, all)
	for label := range labels {
		c.ensembles = append(c.ensembles, sync.OnceValue(func() ensemble {
			return fitEnsemble(newProblem(columns, groups, label), foldOf, p.threads)
		}))
	}

	samples := table(nn.Rows(p.bankFeatures(), len(all)))
	for n, sample := range all {
		for f, values := range samples {
			values[n] = sample[f]
		}
	}
	c.fitDiscriminants(samples, groups)
	return c
}

// fitDiscriminants finds the two projections that the cascade sees.
func (c *Classifier) fitDiscriminants(samples table, groups []group) {
	kinds := c.picture.kinds()
	kindOf := func(feature int) kind { return kinds[feature%len(kinds)] }
	floor := varianceFloor(samples, groups)
	c.features = bestFeatures(samples, groups, mostFeatures, floor, func(f int) bool { return kindOf(f) <= smoothed })

	var shrinkages, colourOnly, scales []float32
	for k, f := range c.features {
		samples[k] = samples[f]
		between, within := spreadOf(samples[k], groups)
		shrinkages = append(shrinkages, shrinkageOf[kindOf(f)])
		scales = append(scales, 1/(between+within+floor)/(1+shrinkages[k]))
		colourOnly = append(colourOnly, float32(math.Inf(1)))
		if kindOf(f) == brightness {
			colourOnly[k] = shrinkages[k]
		}
	}
	samples = samples[:len(c.features)]

	var clusters [][]group
	for _, g := range groups {
		clusters = append(clusters, divide(samples, g, scales))
	}
	scorers := discriminants(samples, slices.Concat(clusters...), shrinkages, floor)
	for _, own := range clusters {
		c.clusters, scorers = append(c.clusters, scorers[:len(own)]), scorers[len(own):]
	}

	colours := discriminants(samples, groups, colourOnly, floor)
	for label := range groups {
		c.views = append(c.views, c.labelModelOf(label, samples, groups, colours))
	}
}

// byLabel returns the samples label after label, and each one's fold. A label's only stroke is never left out.
func byLabel(strokes []Stroke, labels []uint8) (all [][]float32, groups []group, foldOf []int) {
	for _, label := range labels {
		own := slices.DeleteFunc(slices.Clone(strokes), func(s Stroke) bool { return s.Label != label })
		first := len(all)
		for k, s := range own {
			fold := (k + len(groups)) % folds
			if len(own) == 1 {
				fold = -1
			}
			all, foldOf = append(all, s.Samples...), append(foldOf, slices.Repeat([]int{fold}, len(s.Samples))...)
		}
		groups = append(groups, group{first, len(all)})
	}
	return all, groups, foldOf
}

func (c *Classifier) labelModelOf(label int, samples table, groups []group, colours []linear) (v labelModel) {
	values := make([]float32, len(samples[0]))
	own := groups[label]
	apart := func() (inside, outside, insideVariance, outsideVariance float32) {
		inside, insideVariance = meanAndVariance(own.of(values))
		outside, outsideVariance = meanAndVariance(slices.Concat(values[:own.from], values[own.to:]))
		return inside, outside, insideVariance, outsideVariance
	}
	root := func(x float32) float32 { return float32(math.Sqrt(float64(x))) }

	// The labels' colours are about a common centre, so one label's points away from the rest.
	colours[label].apply(values, samples)
	inside, outside, insideVariance, outsideVariance := apart()
	contrast := root((inside-outside)*(inside-outside)+insideVariance+outsideVariance) + 1e-12
	v.colourScore = colours[label].scaled(1/contrast, -outside/contrast)

	v.colourScore.apply(values, samples)
	v.faintest = quantile(own.of(values), 0.1)
	v.strongestOther = quantile(slices.Concat(values[:own.from], values[own.to:]), 0.95)
	v.otherDeviation = root(outsideVariance)/contrast + 0.005

	c.margin(values, label, samples, make([]float32, 2*len(values)))
	inside, outside, insideVariance, outsideVariance = apart()
	contrast = root((inside-outside)*(inside-outside)+insideVariance+outsideVariance) + 1e-12
	v.marginScale = 2 / contrast

	return v
}

// margin is by how much a label's best cluster beats the best of any other. Scratch is twice as long as dst.
func (c *Classifier) margin(dst []float32, label int, features [][]float32, scratch []float32) {
	one, rest := scratch[:len(dst)], scratch[len(dst):][:len(dst)]
	vector.Fill(dst, vector.NoFloor)
	vector.Fill(rest, vector.NoFloor)
	for other, clusters := range c.clusters {
		best := rest
		if other == label {
			best = dst
		}
		for _, cluster := range clusters {
			cluster.apply(one, features)
			vector.Max(best, best, one)
		}
	}
	vector.Mix(dst, dst, rest, 1, -1)
}

// Projection applies what was learnt of a label to every pixel.
func (c *Classifier) Projection(ctx context.Context, label int) *Projection {
	p, v := c.picture, c.views[label]
	colourScores, margins := make([]int16, p.Width*p.Height*p.Depth), make([]int16, p.Width*p.Height*p.Depth)
	p.eachTile(ctx, func(k int, d *scratchPool) {
		t, packed := p.tiles[k], p.featuresOf(k, d)
		scratch := d.take()
		values, features := scratch[:t.Dx()], slices.Collect(slices.Chunk([]float32(scratch[3*tileWidth:][:len(c.features)*tileWidth]),
			tileWidth))
		for y := range t.Dy() {
			for n, f := range c.features {
				vector.Unpack(features[n][:t.Dx()], packed[(y*p.featureCount()+f)*t.Dx():], 1.0/packing)
			}
			at := (t.z*p.Height+t.Min.Y+y)*p.Width + t.Min.X
			v.colourScore.apply(values, features)
			vector.Pack(colourScores[at:][:t.Dx()], values, projectionPacking)
			c.margin(values, label, features, scratch[tileWidth:])
			vector.Pack(margins[at:][:t.Dx()], values, v.marginScale*projectionPacking)
		}
	})
	return &Projection{picture: p, labelModel: v, colourScores: colourScores, margins: margins}
}

// projectionPacking leaves room for objects that are 16 times brighter than the painted ones.
const projectionPacking = 2048

// CascadeOdds is Odds from the cascade alone. Each MLP sees the prediction of the one before.
func (c *Classifier) CascadeOdds(ctx context.Context, dst []float32, label int, cascade []nn.MLP) {
	seen := c.Projection(ctx, label)
	for k, j := range cascade {
		if k > 0 {
			seen.SetPrevious(dst)
		}
		seen.Features(ctx, func() Visitor {
			a := j.NewActivations(tileWidth)
			return func(at, count int, features [][]float32) { copy(dst[at:][:count], j.Forward(features, count, a)[0]) }
		})
	}
}

// Preview is a quick form of Odds for a grid of another size, with no more slices, from the discriminant alone.
func (c *Classifier) Preview(ctx context.Context, dst []float32, label int, size [3]int) {
	const sharpness = 4
	p := c.picture
	p.eachTile(ctx, func(k int, d *scratchPool) {
		t := p.tiles[k]
		columns, rows := samplesWithin(t.Min.X, t.Max.X, p.Width, size[0]), samplesWithin(t.Min.Y, t.Max.Y, p.Height, size[1])
		layers := samplesWithin(t.z, t.z+1, p.Depth, size[2])
		if len(columns) == 0 || len(rows) == 0 || len(layers) == 0 {
			return
		}
		packed, features, scratch := p.featuresOf(k, d), nn.Rows(len(c.features), len(columns)), make([]float32, 2*len(columns))
		for _, row := range rows {
			for n, f := range c.features {
				from := packed[(row.within*p.featureCount()+f)*t.Dx():]
				for x, column := range columns {
					features[n][x] = float32(from[column.within]) / packing
				}
			}
			out := dst[(layers[0].index*size[1]+row.index)*size[0]+columns[0].index:][:len(columns)]
			c.margin(out, label, features, scratch)
			vector.Scale(out, out, sharpness*c.views[label].marginScale, 0)
		}
	})
}

// A sample is a place on another grid, and the pixel of a tile that it falls on.
type sample struct{ index, within int }

func samplesWithin(from, to, size, otherSize int) (samples []sample) {
	for k := from * otherSize / size; k < otherSize; k++ {
		at := (2*k + 1) * size / (2 * otherSize)
		if at >= to {
			break
		}
		if at >= from {
			samples = append(samples, sample{k, at - from})
		}
	}
	return samples
}

func quantile(values []float32, share float64) float32 {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)))]
}
