package cost

import (
	"errors"
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/classify"
)

// oddsPrice is the cost of a unit of log-odds at one of the canvas's cells.
func (c canvas) oddsPrice(full ndimage.Grid) float32 {
	const atFullSize = 0.6
	return float32(atFullSize * math.Sqrt(float64(full.Width())/float64(c.whole.Width())))
}

// paintOdds makes costs of each label's log-odds against the rest, which the background is.
// fillOdds returns a gain for the costs, and the largest is used.
func (c canvas) paintOdds(marks Marks, full ndimage.Grid, fillOdds func(odds ndimage.Image, label int) float32) {
	const surest = 5
	rest := marks.Background
	if rest < 0 && marks.Labels == 2 {
		rest = 1
	}
	var gain float32
	for label, odds := range c.labels {
		if label != rest {
			gain = max(gain, fillOdds(odds, label))
		}
	}

	price := gain * c.oddsPrice(full)
	c.paint(func() painter {
		return func(_ ndimage.Run, rows [][]float32) {
			for label, row := range rows {
				if label == rest {
					clear(row)
					continue
				}
				vector.Combine(row, [][]float32{row}, []float32{1}, classify.Lean, -surest)
				vector.Combine(row, [][]float32{row}, []float32{-price}, 0, -surest*price)
			}
		}
	})
}

// onePrior returns the only one of some priors, or nil if there is none.
func onePrior(priors []Prior) (*Prior, error) {
	switch {
	case len(priors) == 0:
		return nil, nil
	case !priors[0].Area.Empty():
		return nil, errors.New("the first prior must cover the whole image")
	}
	return &priors[0], nil
}

// addTo adds so much to a label's odds where the prior is certain of it, and takes as much where it is certain of
// another. The prior may be nil. Its images have the slices of a volume of some depth one below the other.
func (p *Prior) addTo(odds ndimage.Image, depth, label int, most float32) {
	if p == nil || label >= len(p.Labels) || p.Labels[label] == nil {
		return
	}
	belief := p.Labels[label]
	depth = min(depth, belief.Height)
	own, line := ndimage.Grid{Size: [3]int{belief.Width, belief.Height / depth, depth}}, make([]float32, belief.Width)
	for y := range odds.Rows() {
		at, row := odds.Nearest(own, odds.Place(y*odds.Width())), odds.Row(y)
		belief.Row(at[2]*own.Height()+at[1], line)
		for x := range row {
			row[x] += most * (2*line[(2*x+1)*belief.Width/(2*len(row))] - 1)
		}
	}
}
