package cost

import (
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/evidence"
	"scribblecut/solver/cost/internal/raster"
	"scribblecut/solver/cost/internal/regions"
)

// A ruling is what a prior adds to one label's lead: base, plus each opinion's gain times 2p − 1.
type ruling struct {
	label    int
	opinions []*opinion
	base     raster.Grid
	gains    []raster.Grid
}

// selects reports whether marks pick out the objects by themselves. Strokes that
// only contradict the prior are corrections, and leave the rest of it alone.
func (m *Model) selects(marks Marks, inks []evidence.Ink, options Options) bool {
	const enoughRegions, enoughShare = 12, 0.2
	if !marks.Box.Empty() {
		return true
	}
	painted := make([]bool, marks.Labels)
	touched, agreeing := map[uint16]bool{}, map[uint16]bool{}
	for _, ink := range inks {
		region := m.divisions[0].Owner[ink.Pixel]
		painted[ink.Label] = true
		touched[region] = true
		if m.believes(ink) {
			agreeing[region] = true
		}
	}
	agreeEnough := len(agreeing) >= enoughRegions && float64(len(agreeing)) >= enoughShare*float64(len(touched))
	return !slices.Contains(painted, false) && (agreeEnough || options.Similar > 0)
}

// believes takes a label of which the prior says nothing to be wherever no other is.
func (m *Model) believes(ink evidence.Ink) bool {
	for l, opinions := range m.opinions {
		if opinions != nil && opinions[0].belief.Values[ink.Pixel] > 0.5 {
			return l == int(ink.Label)
		}
	}
	return m.opinions[ink.Label] == nil
}

// rulings weighs the prior for each label. Scores are nil if the strokes only correct it.
func (m *Model) rulings(marks Marks, inks []evidence.Ink, scores *regionScores) (rulings []ruling) {
	for l, opinions := range m.opinions {
		if opinions == nil {
			continue
		}
		r := ruling{label: l, opinions: opinions, base: m.newGrid()}
		for range opinions {
			r.gains = append(r.gains, m.newGrid())
		}
		rulings = append(rulings, r)
	}

	c := evidence.Case{Ink: inks, Box: m.working.shrink(marks.Box, m.full)}
	switch {
	case scores != nil:
		for _, r := range rulings {
			m.judge(r, c, scores)
		}
	case len(rulings) == 1:
		m.mend(rulings[0], c)
	default:
		m.mendAmong(rulings, c, marks.Background)
	}
	return rulings
}

func (m *Model) newGrid() raster.Grid { return raster.NewGrid(m.working.Width, m.working.Height, 1) }

// judge fills a ruling with the fitted trust, less the lead that the strokes have given already.
func (m *Model) judge(r ruling, c evidence.Case, scores *regionScores) {
	// A prior's outline needs less smoothing than the strokes' own, and overlap is best if ties go to the object.
	const sharpness, lean = 1.5, 0.3
	c.Label = uint8(r.label)
	var verdicts [regions.Lattices]evidence.Verdict
	parallel.Each(len(verdicts), m.threads, func(k int) {
		d, c := m.divisions[k], c
		if scores != nil {
			c.Lead = evidence.Lead(scores[k], r.label)
		}
		var inputs [][]evidence.Inputs
		for _, o := range r.opinions {
			inputs = append(inputs, d.Inputs(o.views[k], c))
		}
		verdicts[k] = evidence.FittedTrust.Judge(inputs, c.Leads(len(d.Regions)))
		for region, lead := range c.Lead {
			verdicts[k].Base[region] = sharpness*(verdicts[k].Base[region]+lean) - lead
			for _, gain := range verdicts[k].Gains {
				gain[region] *= sharpness
			}
		}
	})

	copy(r.base.Values, m.blended(func(k int) evidence.Values { return verdicts[k].Base }).Values)
	for v := range r.gains {
		r.gains[v] = m.blended(func(k int) evidence.Values { return verdicts[k].Gains[v] })
	}
}

// rulingPainter returns what takes a ruling, times scale, off its label's costs. It serves one goroutine.
func (m *Model) rulingPainter(r ruling, at *level, scale float32) painter {
	base := r.base.Enlarger(at.Width, at.Height, 0.5)
	var gains []raster.Enlarger
	var beliefs []raster.RowFunc
	for v, o := range r.opinions {
		gains = append(gains, r.gains[v].Enlarger(at.Width, at.Height, 0.5))
		beliefs = append(beliefs, o.reader(m, at))
	}
	values, belief, scratch := make([]float32, at.Width), make([]float32, at.Width), make([]float32, m.working.Width+1)

	return func(y int, rows [][]float32) {
		costs := rows[r.label]
		base.Row(y, scale, values, scratch)
		vector.Mix(costs, costs, values, 1, -1)
		for v := range gains {
			gains[v].Row(y, scale, values, scratch)
			beliefs[v](y, belief)
			vector.Scale(belief, belief, 2, -1)
			vector.Mul(values, values, belief)
			vector.Mix(costs, costs, values, 1, -1)
		}
	}
}
