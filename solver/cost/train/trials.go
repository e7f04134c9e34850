package main

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/evidence"
	"scribblecut/solver/cost/internal/raster"
	"scribblecut/solver/cost/internal/regions"
)

// A start is the marks that a user begins with.
type start int

const (
	fromStrokes start = iota
	fromBox
	fromNothing
)

// A trial is a photo with a prior and a start, which simulated dabs then correct.
type trial struct {
	*photo
	views       []*evidence.View
	start       start
	importances []float32 // of each round
}

// networkView is ISNet's belief in the whole photo.
func (p *photo) networkView() *evidence.View {
	probability := p.full.plane("priors").Source().Resized(p.grid, 1)
	vector.Scale(probability.Values, probability.Values, 1.0/math.MaxUint8, 0)
	return p.NewView(evidence.NewBelief(p.Picture, probability, image.Rect(0, 0, p.Width, p.Height)))
}

// closeUp stands in for a second run of a network, on a part round the object. Its errors are the first run's or others.
func (p *photo) closeUp(whole *evidence.View, rng *rand.Rand) *evidence.View {
	const widestMargin = 60
	if rng.IntN(2) == 0 {
		whole = p.flawed(rng)
	}
	area, probability := boxAround(p.truth, p.grid, rng.IntN(widestMargin)), ndimage.New(p.grid)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		copy(probability.Row(y)[area.Min.X:area.Max.X], whole.Row(y)[area.Min.X:])
	}
	return p.NewView(evidence.NewBelief(p.Picture, probability, area))
}

func (p *photo) viewOf(probability func(x, y int) bool) *evidence.View {
	grid := ndimage.New(ndimage.Flat(p.Width, p.Height))
	for i := range grid.Values {
		if probability(i%grid.Width(), i/grid.Width()) {
			grid.Values[i] = 1
		}
	}
	grid.Smooth(0.1)
	return p.NewView(evidence.NewBelief(p.Picture, grid, image.Rect(0, 0, grid.Width(), grid.Height())))
}

func (p *photo) isObject(x, y int) bool {
	return x >= 0 && y >= 0 && x < p.Width && y < p.Height && p.shape[y*p.Width+x]
}

// wrongObject is the truth, flipped and shifted.
func (p *photo) wrongObject(rng *rand.Rand) *evidence.View {
	width, height := p.Width, p.Height
	flip, wraps := rng.IntN(3), rng.IntN(2) == 0
	dx, dy := int(0.2*rng.NormFloat64()*float64(width)), int(0.12*rng.NormFloat64()*float64(height))
	return p.viewOf(func(x, y int) bool {
		if flip != 0 {
			x = width - 1 - x
		}
		if flip != 1 {
			y = height - 1 - y
		}
		if wraps {
			return p.isObject((x+dx+2*width)%width, (y+dy+2*height)%height)
		}
		return p.isObject(x+dx, y+dy)
	})
}

// flawed is the truth with patches added or missing, as a good tool gives it. Most follow the image's edges.
func (p *photo) flawed(rng *rand.Rand) *evidence.View {
	width := p.Width
	mask := slices.Clone(p.shape)
	for range 1 + rng.IntN(3) {
		adds := rng.IntN(3) > 0
		seed := rng.IntN(len(mask))
		for tries := 0; tries < 1000 && p.shape[seed] == adds; tries++ {
			seed = rng.IntN(len(mask))
		}
		inPatch := p.patchAround(seed, rng)
		for i := range mask {
			if p.shape[i] != adds && inPatch(i) {
				mask[i] = adds
			}
		}
	}
	return p.viewOf(func(x, y int) bool { return mask[y*width+x] })
}

func (p *photo) patchAround(seed int, rng *rand.Rand) func(pixel int) bool {
	width, size := p.Width, 6+int(120*rng.Float64()*rng.Float64())
	if rng.IntN(4) == 0 {
		const pixelsPerRegion = 64
		return func(i int) bool {
			dx, dy := i%width-seed%width, i/width-seed/width
			return 3*(dx*dx+dy*dy) < size*pixelsPerRegion
		}
	}
	distance, steps := slices.Repeat([]float32{regions.Unreached}, len(p.Regions)), make([]float32, len(p.Links))
	for n, l := range p.Links {
		steps[n] = l.Contrast*l.Contrast + 0.01*l.Distance
	}
	distance[p.Owner[seed]] = 0
	p.Distances(distance, steps, regions.Unreached)
	limit := slices.Sorted(slices.Values(distance))[size]
	return func(i int) bool { return distance[p.Owner[i]] < limit }
}

// trialsOf mixes the network's own beliefs with wrong and flawed ones, from every start.
func trialsOf(stroked, boxed *photo, rng *rand.Rand) []trial {
	whole := stroked.networkView()
	of := func(views ...*evidence.View) []*evidence.View { return views }
	return []trial{
		{stroked, of(whole, stroked.closeUp(whole, rng)), fromStrokes, []float32{1, 0.5}},
		{stroked, of(whole), fromStrokes, []float32{5, 1, 1, 1, 1, 1}},
		{boxed, of(whole, stroked.closeUp(whole, rng)), fromBox, []float32{1}},
		{boxed, of(whole), fromBox, []float32{3, 0.5, 0.5}},
		{stroked, of(whole), fromNothing, []float32{0, 1, 1, 1, 1}},
		{stroked, of(stroked.wrongObject(rng)), fromStrokes, []float32{1, 0.3, 0.3}},
		{stroked, of(stroked.wrongObject(rng)), fromStrokes, []float32{1}},
		{stroked, of(stroked.wrongObject(rng)), fromStrokes, []float32{1}},
		{boxed, of(stroked.wrongObject(rng)), fromBox, []float32{0.5}},
		{stroked, of(stroked.flawed(rng)), fromStrokes, []float32{1, 0.5}},
		{stroked, of(stroked.flawed(rng)), fromNothing, []float32{0, 1, 1}},
		{stroked, of(stroked.flawed(rng)), fromNothing, []float32{0, 1, 1}},
	}
}

// play returns examples from each round. Without a trust to make the errors, there is only the first.
func (t trial) play(trust nn.MLP, rng *rand.Rand) (examples []priorExample) {
	strokes := t.rounds[0]
	if t.start == fromNothing {
		strokes = make([]uint8, len(strokes))
	}
	for round, importance := range t.importances {
		r := t.newRound(strokes)
		if importance > 0 {
			examples = append(examples, r.examples(importance, rng)...)
		}
		if trust == nil && importance > 0 || round == len(t.importances)-1 {
			break
		}
		strokes = t.dabbed(r.labels(trust), strokes)
	}
	return examples
}

// A round is a trial with some strokes.
type round struct {
	trial
	inputs  []evidence.Inputs
	margins evidence.Values
	open    func(pixel int) bool // the pixels that trust decides
}

func (t trial) newRound(strokes []uint8) round {
	c := evidence.Case{Box: t.box}
	for i, label := range strokes {
		if label > 0 {
			c.SeedPixel = append(c.SeedPixel, evidence.SeedPixel{Pixel: int32(i), Label: label - 1})
		}
	}
	r := round{trial: t, open: func(int) bool { return true }}
	if t.start == fromNothing {
		contested := t.views[0].Contested(0, c.SeedPixel)
		r.open = func(i int) bool { return contested != nil && contested(i) }
	} else {
		c.Margin = evidence.Margin(t.Scores(t.marks(strokes)), 0)
	}
	for _, v := range t.views {
		r.inputs = append(r.inputs, t.Inputs(v, c))
	}
	r.margins = c.Margins(len(t.Regions))
	return r
}

func (r round) labels(trust nn.MLP) []uint8 {
	term := evidence.PriorTerm{Base: r.margins}
	if trust != nil {
		term = evidence.WeighViews(trust, r.inputs, r.margins)
	}
	labels := make([]uint8, len(r.Owner))
	for i, k := range r.Owner {
		margin := r.views[0].Values[i] - 0.5
		if r.open(i) {
			margin = term.Base[k]
			for v, gain := range term.Gains {
				margin += gain[k] * (2*r.views[v].Values[i] - 1)
			}
		}
		labels[i] = 2
		if margin > 0 {
			labels[i] = 1
		}
	}
	return labels
}

// examples samples pixels, mostly those on which the truth, the strokes and the priors differ.
func (r round) examples(importance float32, rng *rand.Rand) (examples []priorExample) {
	const perImportance, disputedShare = 250, 0.65
	var pools [2][]int // agreed and disputed
	area := float32(500)
	for i, label := range r.truth {
		if label == 1 {
			area++
		}
		if label == 0 || !r.open(i) {
			continue
		}
		margin := r.margins[r.Owner[i]]
		disputed := margin != 0 && (margin > 0) != (label == 1)
		for _, v := range r.views {
			disputed = disputed || (v.Values[i] > 0.5) != (label == 1)
		}
		if disputed {
			pools[1] = append(pools[1], i)
		} else {
			pools[0] = append(pools[0], i)
		}
	}

	// Small objects count nearly as much as large ones, as in IoU.
	for n, share := range [2]float32{1 - disputedShare, disputedShare} {
		count := min(int(2*share*perImportance*raster.Sqrt(importance)), len(pools[n]))
		for range count {
			weight := importance * float32(len(pools[n])) / float32(count) / raster.Sqrt(area*raster.Sqrt(area*20_000))
			examples = append(examples, r.exampleAt(pools[n][rng.IntN(len(pools[n]))], weight))
		}
	}
	return examples
}

func (r round) exampleAt(i int, weight float32) priorExample {
	k := r.Owner[i]
	e := priorExample{margin: r.margins[k], isObject: r.truth[i] == object, weight: weight}
	for slot := range views {
		v := min(slot, len(r.views)-1)
		e.lean[slot] = 2*r.views[v].Values[i] - 1
		for n, feature := range r.inputs[v] {
			e.inputs[slot][n] = feature[k]
		}
	}
	return e
}
