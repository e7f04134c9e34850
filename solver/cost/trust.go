package cost

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/evidence"
	"scribblecut/solver/cost/internal/regions"
)

// A priorTerm is what a prior adds to one label's margin: base, plus each view's gain times 2p − 1.
type priorTerm struct {
	label int
	views []*priorView
	base  ndimage.Image
	gains []ndimage.Image
}

// selects reports whether marks pick out the objects by themselves. Strokes that
// only contradict the prior are corrections, and leave the rest of it alone.
func (m *Model) selects(marks Marks, seedPixels []evidence.SeedPixel, options Options) bool {
	const enoughRegions, enoughShare = 12, 0.2
	if !marks.Box.Empty() {
		return true
	}
	painted := make([]bool, marks.Labels)
	touched, agreeing := map[uint16]bool{}, map[uint16]bool{}
	for _, seedPixel := range seedPixels {
		region := m.divisions[0].Owner[seedPixel.Pixel]
		painted[seedPixel.Label] = true
		touched[region] = true
		if m.believes(seedPixel) {
			agreeing[region] = true
		}
	}
	agreeEnough := len(agreeing) >= enoughRegions && float64(len(agreeing)) >= enoughShare*float64(len(touched))
	return !slices.Contains(painted, false) && (agreeEnough || options.Similar > 0)
}

// believes takes a label of which the prior says nothing to be wherever no other is.
func (m *Model) believes(seedPixel evidence.SeedPixel) bool {
	for l, views := range m.views {
		if views != nil && views[0].belief.Values[seedPixel.Pixel] > 0.5 {
			return l == int(seedPixel.Label)
		}
	}
	return m.views[seedPixel.Label] == nil
}

// terms weighs the prior for each label. Scores are nil if the strokes only correct it.
func (m *Model) terms(marks Marks, seedPixels []evidence.SeedPixel, scores *regionScores) (terms []priorTerm) {
	for l, views := range m.views {
		if views == nil {
			continue
		}
		r := priorTerm{label: l, views: views, base: m.newGrid()}
		for range views {
			r.gains = append(r.gains, m.newGrid())
		}
		terms = append(terms, r)
	}

	c := evidence.Case{SeedPixel: seedPixels, Box: m.working.shrink(marks.Box, m.full)}
	switch {
	case scores != nil || terms == nil:
		for _, r := range terms {
			m.weighPrior(r, c, scores)
		}
	case len(terms) == 1:
		m.mend(terms[0], c)
	default:
		m.mendAmong(terms, c, marks.Background)
	}
	return terms
}

func (m *Model) newGrid() ndimage.Image {
	return ndimage.New(ndimage.Flat(m.working.Width, m.working.Height))
}

// weighPrior fills a prior term with the fitted trust, less the margin that the strokes have given already.
func (m *Model) weighPrior(r priorTerm, c evidence.Case, scores *regionScores) {
	// A prior's outline needs less smoothing than the strokes' own, and overlap is best if ties go to the object.
	const sharpness, lean = 1.5, 0.3
	c.Label = uint8(r.label)
	var weighed [regions.Lattices]evidence.PriorTerm
	parallel.Each(len(weighed), m.threads, func(k int) {
		d, c := m.divisions[k], c
		if scores != nil {
			c.Margin = evidence.Margin(scores[k], r.label)
		}
		var inputs []evidence.Inputs
		for _, o := range r.views {
			inputs = append(inputs, d.Inputs(o.views[k], c))
		}
		weighed[k] = evidence.WeighViews(evidence.FittedTrust[0], inputs, c.Margins(len(d.Regions)))
		for region, margin := range c.Margin {
			weighed[k].Base[region] = sharpness*(weighed[k].Base[region]+lean) - margin
			for _, gain := range weighed[k].Gains {
				gain[region] *= sharpness
			}
		}
	})

	copy(r.base.Values, m.blended(func(k int) evidence.Values { return weighed[k].Base }).Values)
	for v := range r.gains {
		r.gains[v] = m.blended(func(k int) evidence.Values { return weighed[k].Gains[v] })
	}
}

// priorTermPainter returns what takes a prior term, times scale, off its label's costs. It serves one goroutine.
func (m *Model) priorTermPainter(r priorTerm, at *level, scale float32) painter {
	var beliefs []func(ndimage.Run) []float32
	for _, o := range r.views {
		beliefs = append(beliefs, ndimage.Source{Grid: at.grid(), Channels: 1, Row: o.reader(m, at)}.RunReader())
	}
	enlarge := m.interpolator(at, ndimage.AtCentre)
	buffers := nn.Rows(2, at.Width)

	return func(run ndimage.Run, rows [][]float32) {
		costs := rows[r.label]
		values, belief := buffers[0][:len(costs)], buffers[1][:len(costs)]
		enlarge.Run(values, r.base.Values, run, scale)
		vector.Mix(costs, costs, values, 1, -1)
		for v, gain := range r.gains {
			enlarge.Run(values, gain.Values, run, scale)
			vector.Scale(belief, beliefs[v](run), 2, -1)
			vector.Mul(values, values, belief)
			vector.Mix(costs, costs, values, 1, -1)
		}
	}
}
