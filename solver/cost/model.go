package cost

import (
	"context"
	"fmt"
	"image"
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/tiled"
	"scribblecut/solver/cost/internal/evidence"
	"scribblecut/solver/cost/internal/network"
	"scribblecut/solver/cost/internal/regions"
)

const (
	scorePrice  = 0.05 // the cost of a unit of score at a working pixel, which sets the scale of α
	colourPrice = 0.1
)

// A Model makes costs from strokes. It holds all that depends on the image alone.
type Model struct {
	levels
	picture   *regions.Picture
	divisions [regions.Lattices]*evidence.Scene
	views     [][]*priorView // for each label, those of the priors; nil without any
	firm      bool           // the strokes only correct them
	origin    *origin

	photo       *network.Photo
	lastStrokes scoredStrokes
}

// NewModel analyses an image on this many threads, or all for 0.
func NewModel(picture Image, threads int) *Model {
	m := &Model{levels: newLevels(picture, threads), origin: new(origin)}
	m.photo = &network.Photo{Full: m.full.source(), Small: m.working.source()}
	m.picture = regions.NewPicture(m.small, threads)
	parallel.Each(len(m.divisions), threads, func(k int) {
		share := max(parallel.Threads(threads)/len(m.divisions), 1)
		m.divisions[k] = evidence.NewScene(m.picture, k, share)
	})
	return m
}

// Maps weighs the evidence for each label. The costs are scaled so that α = 0.5
// (0.25 for Potts) suits any resolution.
func (m *Model) Maps(marks Marks, options Options) (*Maps, error) {
	if err := marks.validate(m.full.grid()); err != nil {
		return nil, err
	}
	if m.views != nil && len(m.views) != marks.Labels {
		return nil, fmt.Errorf("the prior has %d labels, and the marks %d", len(m.views), marks.Labels)
	}

	seedPixels := m.seedPixels(marks)
	var found costTerms
	var scores *regionScores
	if m.views == nil || !m.firm && m.selects(marks, seedPixels, options) {
		strokes, dabs := marks, Marks{}
		if m.views == nil { // a prior has its own rules for dabs
			strokes, dabs = marks.withoutDabs(m.full.grid())
		}
		found.regionShare, found.logitShare = m.shares(strokes)
		tasks := []func(){
			func() {
				if found.logitShare > 0 {
					found.logits = marks.predictEach(m.full.grid(), m.threads, m.photo.Predict)
				}
			},
			func() {
				if found.regionShare > 0 {
					scores = m.scoreLocally(marks, strokes, dabs)
					found.margins = m.marginGrids(scores)
				}
			},
		}
		parallel.Each(len(tasks), m.threads, func(k int) { tasks[k]() }) // each has stretches that use only one thread
		if options.Similar > 0 {
			found.histograms = m.colourTables(marks)
		}
	}
	found.terms = m.terms(marks, seedPixels, scores)
	maps := &Maps{picture: m.full.Image, marks: marks, threads: m.threads, origin: m.origin}
	maps.render = func(_ context.Context, costs canvas) []float32 {
		at := m.full
		if costs.preview {
			at = m.working
		}
		costs.paint(m.sumAt(at, found, options.Similar).painter)
		return m.weightsAt(at, options.Edges).over(costs.whole, costs.area, m.threads)
	}
	maps.onDemand = func() (costSum, *tiled.Weights) {
		return m.sumAt(m.full, found, options.Similar), m.weightsAt(m.full, options.Edges).Weights
	}
	return maps, nil
}

// costTerms are the evidence for one set of marks. Any of it may be missing.
type costTerms struct {
	margins    []ndimage.Image // the first label's, over each of the others
	histograms [][]float32
	terms      []priorTerm
	logits     []*network.Prediction // nil for the label that is the rest

	regionShare, logitShare float32 // the weights of margins and logits
}

// shares weighs the regions' scores against the network's logits. The regions need strokes of each label to go by, or a box.
func (m *Model) shares(marks Marks) (ofRegions, ofLogits float32) {
	const (
		regionsOfObject, regionsInBox, logitsOfParts = 1.1, 0.3, 0.3
		enoughRegions                                = 20 // painted with each label, for the regions to count in full
	)
	switch {
	case m.views != nil:
		return 1, 0
	case !marks.Box.Empty():
		return regionsInBox, 1
	case marks.Labels > 2 || marks.Background < 0:
		return 1, logitsOfParts
	}
	touched := [2]map[uint16]bool{{}, {}}
	for _, seedPixel := range m.seedPixels(marks) {
		touched[seedPixel.Label][m.divisions[0].Owner[seedPixel.Pixel]] = true
	}
	painted := min(float32(min(len(touched[0]), len(touched[1])))/enoughRegions, 1)
	return regionsOfObject * painted, 1
}

// seedPixels lists the painted working pixels. Each counts once however thinly it is painted, and for every label on it.
func (m *Model) seedPixels(marks Marks) (seedPixels []evidence.SeedPixel) {
	const wordBits = 64
	words := m.working.Width*m.working.Height/wordBits + 1
	painted := make([]uint64, marks.Labels*words) // a bit for each label and pixel
	for _, r := range marks.Runs {
		area, own := m.working.nearest(image.Rect(r.From, r.Y, r.To, r.Y+1), m.full), painted[int(r.Label)*words:]
		for y := area.Min.Y; y < area.Max.Y; y++ {
			for i := uint(y*m.working.Width + area.Min.X); i < uint(y*m.working.Width+area.Max.X); i++ {
				if own[i/wordBits]>>(i%wordBits)&1 == 0 {
					own[i/wordBits] |= 1 << (i % wordBits)
					seedPixels = append(seedPixels, evidence.SeedPixel{Pixel: int32(i), Label: r.Label})
				}
			}
		}
	}
	return seedPixels
}

// nearest is like shrink, but rounds to the nearest edges and keeps at least a pixel.
func (l *level) nearest(r image.Rectangle, from *level) image.Rectangle {
	span := func(low, high, size, fromSize int) (int, int) {
		a, b := (2*low*size+fromSize)/(2*fromSize), (2*high*size+fromSize)/(2*fromSize)
		if a < b {
			return a, b
		}
		middle := (low + high) * size / (2 * fromSize)
		return middle, middle + 1
	}
	x0, x1 := span(r.Min.X, r.Max.X, l.Width, from.Width)
	y0, y1 := span(r.Min.Y, r.Max.Y, l.Height, from.Height)
	return image.Rect(x0, y0, x1, y1)
}

// regionScores has each label's scores for each division.
type regionScores [regions.Lattices][]evidence.Values

func (m *Model) scoreRegions(marks Marks) *regionScores {
	var scores regionScores
	seedPixels := m.seedPixels(marks)
	parallel.Each(len(scores), m.threads, func(k int) {
		d := m.divisions[k]
		seen := evidence.Marks{Background: marks.Background, Box: m.working.shrink(marks.Box, m.full)}
		for range marks.Labels {
			seen.Painted = append(seen.Painted, make(evidence.Values, len(d.Regions)))
		}
		for _, seedPixel := range seedPixels {
			seen.Painted[seedPixel.Label][d.Owner[seedPixel.Pixel]]++
		}
		scores[k] = d.Scores(seen)
	})
	return &scores
}

// marginGrids gives each working pixel the first label's margin over each of the others.
func (m *Model) marginGrids(scores *regionScores) []ndimage.Image {
	grids := make([]ndimage.Image, len(scores[0])-1)
	for l := range grids {
		grids[l] = m.blended(func(k int) evidence.Values {
			return evidence.Margin([]evidence.Values{scores[k][0], scores[k][l+1]}, 0)
		})
	}
	return grids
}

// blended gives each working pixel the mean over the divisions of its regions' values.
func (m *Model) blended(valuesOf func(division int) evidence.Values) ndimage.Image {
	var values [regions.Lattices]evidence.Values
	for k := range values {
		values[k] = valuesOf(k)
	}
	grid := m.newGrid()
	parallel.Rows(grid.Height(), m.threads, func(from, to int) {
		for k, d := range m.divisions {
			d.Blend(grid, from, to, values[k], 1.0/regions.Lattices)
		}
	})
	return grid
}

// interpolator reads working grids at a level's size.
func (m *Model) interpolator(at *level, offset float64) *ndimage.Interpolator {
	return m.working.grid().Interpolator(at.grid().Size, offset)
}

// pixelSide is the side of a pixel of at, in working pixels.
func (m *Model) pixelSide(at *level) float64 {
	return math.Sqrt(float64(m.working.Width*m.working.Height) / float64(at.Width*at.Height))
}

func (m *Model) sumAt(at *level, found costTerms, similar float64) costSum {
	if found.histograms == nil {
		similar = 0
	} else {
		m.binPixels(at)
	}
	// Areas grow faster with resolution than lengths, so a finer pixel costs less.
	// Histograms fall off more slowly, since small objects are why a slide is large.
	side := m.pixelSide(at)
	scoreScale := float32((1-similar)*side) * scorePrice
	colourScale := float32(similar*side/math.Sqrt(min(m.pixelSide(m.full), 1))) * colourPrice

	sum := costSum{
		grid: at.grid(), margins: found.margins, marginPrice: scoreScale * found.regionShare, enlarge: m.interpolator(at, ndimage.AtCentre),
		logits: enlarged(found.logits, at.source()), logitPrice: scoreScale * found.logitShare,
	}
	if found.histograms == nil && found.terms == nil {
		return sum
	}
	sum.others = func() painter {
		var priors []painter
		for _, r := range found.terms {
			// Where several labels have a prior term, each boundary gets one from both sides.
			priors = append(priors, m.priorTermPainter(r, at, scoreScale/float32(min(len(found.terms), 2))))
		}
		return func(run ndimage.Run, rows [][]float32) {
			for l, table := range found.histograms {
				for x, bin := range at.bins[run.Y*at.Width:][run.From:run.To] {
					rows[l][x] += colourScale * table[bin]
				}
			}
			for _, paint := range priors {
				paint(run, rows)
			}
		}
	}
	return sum
}
