package cost

import (
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/tiled"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/network"
)

// A costSum is each label's costs on a grid, with any offset per pixel, as a sum of terms that are enlarged from coarse grids.
// So any run of them can be made on demand, and the coarse cells round a tile bound it.
type costSum struct {
	grid ndimage.Grid

	margins     []ndimage.Image // added to each label but the first; or nil
	marginPrice float32
	enlarge     *ndimage.Interpolator

	logits     []*network.Enlargement // taken off each label; nil for one that has none
	logitPrice float32

	others func() painter // if not nil, adds terms that have no bounds
}

// enlarged leaves out the labels without a prediction.
func enlarged(predictions []*network.Prediction, picture ...ndimage.Source) []*network.Enlargement {
	logits := make([]*network.Enlargement, len(predictions))
	for label, prediction := range predictions {
		if prediction != nil {
			logits[label] = prediction.Enlarged(picture...)
		}
	}
	return logits
}

// A sumReader serves one goroutine.
type sumReader struct {
	costSum
	addOthers   painter
	line        []float32
	lows, highs [][]float32 // of each label in the tiles of a strip, and last of one term
}

func (s costSum) reader() *sumReader {
	r := &sumReader{costSum: s, line: make([]float32, s.grid.Width())}
	if s.margins != nil {
		r.enlarge = s.enlarge.Clone()
	}
	r.logits = make([]*network.Enlargement, len(s.logits))
	for label, logits := range s.logits {
		if logits != nil {
			r.logits[label] = logits.Clone()
		}
	}
	if s.others != nil {
		r.addOthers = s.others()
	}
	return r
}

func (s costSum) painter() painter { return s.reader().paint }

func (r *sumReader) paint(run ndimage.Run, rows [][]float32) {
	for _, row := range rows[:len(rows)-len(r.margins)] {
		clear(row)
	}
	for l, margin := range r.margins {
		r.enlarge.Run(rows[l+1], margin.Values, run, r.marginPrice)
	}
	line := r.line[:run.To-run.From]
	for label, logits := range r.logits {
		if logits != nil {
			logits.Read(run, line)
			vector.Combine(line, [][]float32{line}, []float32{-r.logitPrice}, 0, -r.logitPrice*network.Surest)
			vector.Mix(rows[label], rows[label], line, 1, 1)
		}
	}
	if r.addOthers != nil {
		r.addOthers(run, rows)
	}
}

// bound writes what the coarse grids prove of the tiles across a strip.
func (r *sumReader) bound(strip ndimage.Box, labels int, bounds []tiled.Bound) {
	if r.others != nil {
		clear(bounds)
		return
	}
	r.findRanges(strip, labels, len(bounds))
	rounding := 1e-4 * (r.marginPrice + r.logitPrice)
	for k := range bounds {
		cheapest, nextLow := 0, float32(math.MaxFloat32)
		for label := 1; label < labels; label++ {
			other := label
			if r.highs[label][k] < r.highs[cheapest][k] {
				cheapest, other = label, cheapest
			}
			if low := r.lows[other][k]; low < nextLow {
				nextLow = low
			}
		}
		bounds[k] = tiled.Bound{Label: uint8(cheapest), Margin: nextLow - r.highs[cheapest][k] - rounding}
	}
}

func (r *sumReader) findRanges(strip ndimage.Box, labels, tiles int) {
	if r.lows == nil {
		r.lows, r.highs = nn.Rows(labels+1, tiles), nn.Rows(labels+1, tiles)
	}
	low, high := r.lows[labels], r.highs[labels]
	for label := range labels {
		lows, highs := r.lows[label], r.highs[label]
		clear(lows)
		clear(highs)
		if label > 0 && r.margins != nil {
			r.enlarge.Ceilings(low, r.margins[label-1].Values, -1, strip, tiled.Width, 0)
			r.enlarge.Ceilings(high, r.margins[label-1].Values, 1, strip, tiled.Width, 0)
			vector.Scale(lows, low, -r.marginPrice, 0)
			vector.Scale(highs, high, r.marginPrice, 0)
		}
		if r.logits != nil && label < len(r.logits) && r.logits[label] != nil {
			r.logits[label].Range(low, high, strip, tiled.Width)
			vector.Mix(lows, lows, high, 1, -r.logitPrice)
			vector.Mix(highs, highs, low, 1, -r.logitPrice)
		}
	}
}

// changedSince lists areas outside which the sum is an earlier one of the same model, if that is known.
func (s costSum) changedSince(earlier costSum) (areas []ndimage.Box, known bool) {
	samePrices := s.marginPrice == earlier.marginPrice && s.logitPrice == earlier.logitPrice
	sameTerms := len(s.margins) == len(earlier.margins) && len(s.logits) == len(earlier.logits)
	if !samePrices || !sameTerms || s.others != nil || earlier.others != nil {
		return nil, false
	}
	for l, margin := range s.margins {
		for _, cells := range margin.Differences(margin.Values, earlier.margins[l].Values) {
			areas = append(areas, s.enlarge.Reach(cells))
		}
	}
	for label, logits := range s.logits {
		if (logits == nil) != (earlier.logits[label] == nil) {
			return nil, false
		}
		if logits != nil {
			areas = append(areas, logits.ChangedSince(earlier.logits[label])...)
		}
	}
	return areas, true
}
