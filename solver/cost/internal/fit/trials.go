package main

import (
	"image"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"scribblecut/internal/safefile"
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

// readBelief returns the network's belief in a file, or nil if there is no such file.
func (p *photo) readBelief(folder string) *evidence.View {
	path := filepath.Join(folder, p.name)
	if !safefile.Exists(path) {
		return nil
	}
	prior, area := readPrior(path)
	size := image.Pt(p.Width, p.Height)
	probability := raster.NewGrid(size.X, size.Y, 1)
	probability.Resample(prior.Width, prior.Height, func(y int, dst []float32) { copy(dst, prior.Row(y)) }, 1)
	area.Min = image.Pt(area.Min.X*size.X/prior.Width, area.Min.Y*size.Y/prior.Height)
	area.Max = image.Pt(area.Max.X*size.X/prior.Width, area.Max.Y*size.Y/prior.Height)
	return p.NewView(evidence.NewBelief(p.Picture, probability, area))
}

// readPrior also returns the part that is not transparent.
func readPrior(path string) (prior raster.Grid, area image.Rectangle) {
	picture := decode(path)
	prior = raster.NewGrid(picture.Bounds().Dx(), picture.Bounds().Dy(), 1)
	for i := range prior.Values {
		x, y := i%prior.Width, i/prior.Width
		grey, _, _, alpha := picture.At(x, y).RGBA()
		prior.Values[i] = float32(grey) / 0xffff
		if alpha > 0 {
			area = area.Union(image.Rect(x, y, x+1, y+1))
		}
	}
	return prior, area
}

func (p *photo) viewOf(probability func(x, y int) bool) *evidence.View {
	grid := raster.NewGrid(p.Width, p.Height, 1)
	for i := range grid.Values {
		if probability(i%grid.Width, i/grid.Width) {
			grid.Values[i] = 1
		}
	}
	grid.Blur(0.1)
	return p.NewView(evidence.NewBelief(p.Picture, grid, image.Rect(0, 0, grid.Width, grid.Height)))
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
func trialsOf(stroked, boxed *photo, priors, closeUps string, rng *rand.Rand) []trial {
	whole := stroked.readBelief(priors)
	with := func(closeUp *evidence.View) []*evidence.View {
		return slices.DeleteFunc([]*evidence.View{whole, closeUp}, func(v *evidence.View) bool { return v == nil })
	}
	one := func(v *evidence.View) []*evidence.View { return []*evidence.View{v} }
	return []trial{
		{stroked, with(stroked.readBelief(filepath.Join(closeUps, "strokes"))), fromStrokes, []float32{4, 1, 1, 1, 1, 1}},
		{stroked, one(whole), fromStrokes, []float32{2, 0.5, 0.5}},
		{boxed, with(stroked.readBelief(filepath.Join(closeUps, "box"))), fromBox, []float32{3, 0.5, 0.5}},
		{boxed, one(whole), fromBox, []float32{1}},
		{stroked, one(whole), fromNothing, []float32{0, 1, 1, 1, 1}},
		{stroked, one(stroked.wrongObject(rng)), fromStrokes, []float32{1, 0.3, 0.3}},
		{stroked, one(stroked.wrongObject(rng)), fromStrokes, []float32{1}},
		{stroked, one(stroked.wrongObject(rng)), fromStrokes, []float32{1}},
		{boxed, one(stroked.wrongObject(rng)), fromBox, []float32{0.5}},
		{stroked, one(stroked.flawed(rng)), fromStrokes, []float32{1, 0.5}},
		{stroked, one(stroked.flawed(rng)), fromNothing, []float32{0, 1, 1}},
		{stroked, one(stroked.flawed(rng)), fromNothing, []float32{0, 1, 1}},
	}
}

// play returns lessons from each round. Without a trust to make the errors, there is only the first.
func (t trial) play(trust *evidence.Trust, rng *rand.Rand) (lessons []lesson) {
	strokes := t.rounds[0]
	if t.start == fromNothing {
		strokes = make([]uint8, len(strokes))
	}
	for round, importance := range t.importances {
		r := t.newRound(strokes)
		if importance > 0 {
			lessons = append(lessons, r.lessons(importance, rng)...)
		}
		if trust == nil && importance > 0 || round == len(t.importances)-1 {
			break
		}
		strokes = t.dabbed(r.labels(trust), strokes)
	}
	return lessons
}

// A round is a trial with some strokes.
type round struct {
	trial
	inputs [][]evidence.Inputs
	leads  evidence.Values
	open   func(pixel int) bool // the pixels that trust decides
}

func (t trial) newRound(strokes []uint8) round {
	c := evidence.Case{Box: t.box}
	for i, label := range strokes {
		if label > 0 {
			c.Ink = append(c.Ink, evidence.Ink{Pixel: int32(i), Label: label - 1})
		}
	}
	r := round{trial: t, open: func(int) bool { return true }}
	if t.start == fromNothing {
		contested := t.views[0].Contested(0, c.Ink)
		r.open = func(i int) bool { return contested != nil && contested(i) }
	} else {
		c.Lead = evidence.Lead(t.Scores(t.marks(strokes)), 0)
	}
	for _, v := range t.views {
		r.inputs = append(r.inputs, t.Inputs(v, c))
	}
	r.leads = c.Leads(len(t.Regions))
	return r
}

func (r round) labels(trust *evidence.Trust) []uint8 {
	if trust == nil {
		trust = new(evidence.Trust)
	}
	verdict := trust.Judge(r.inputs, r.leads)
	labels := make([]uint8, len(r.Owner))
	for i, k := range r.Owner {
		lead := r.views[0].Values[i] - 0.5
		if r.open(i) {
			lead = verdict.Base[k]
			for v, view := range r.views {
				lead += verdict.Gains[v][k] * (2*view.Values[i] - 1)
			}
		}
		labels[i] = 2
		if lead > 0 {
			labels[i] = 1
		}
	}
	return labels
}

// lessons samples pixels, mostly those on which the truth, the strokes and the priors differ.
func (r round) lessons(importance float32, rng *rand.Rand) (lessons []lesson) {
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
		lead := r.leads[r.Owner[i]]
		disputed := lead != 0 && (lead > 0) != (label == 1)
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
			lessons = append(lessons, r.lessonAt(pools[n][rng.IntN(len(pools[n]))], weight))
		}
	}
	return lessons
}

func (r round) lessonAt(i int, weight float32) lesson {
	k := r.Owner[i]
	l := lesson{lead: r.leads[k], isObject: r.truth[i] == 1, weight: weight}
	for v, view := range r.views {
		l.views = append(l.views, seenView{r.inputs[v][k], 2*view.Values[i] - 1})
	}
	return l
}
