package cost

import (
	"errors"
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
)

// paintOdds makes costs of each label's log-odds against the rest, which the background is.
func (c canvas) paintOdds(marks Marks, full ndimage.Grid, fillOdds func(odds ndimage.Image, label int)) {
	const oddsPrice, surest = 0.6, 5
	const lean = 0.5 // overlap is best if what is nearly even goes to the object
	rest := marks.Background
	if rest < 0 && marks.Labels == 2 {
		rest = 1
	}
	for label, odds := range c.labels {
		if label != rest {
			fillOdds(odds, label)
		}
	}

	price := float32(oddsPrice * math.Sqrt(float64(full.Width())/float64(c.Width())))
	c.paint(func() painter {
		return func(_ int, rows [][]float32) {
			for label, row := range rows {
				if label == rest {
					clear(row)
					continue
				}
				vector.Combine(row, [][]float32{row}, []float32{1}, lean, -surest)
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
