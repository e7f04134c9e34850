package classify

import (
	"context"
	"slices"

	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// Lean is to be added to Odds, since overlap is best if what is nearly even goes to the object.
const Lean = 0.5

// Odds fills dst with the log-odds that each pixel has a label, which counts from 0 in the order given to Train.
// The cascade places an outline more exactly than the ensemble, but knows only images like those that it was
// fitted on. So it counts as far as it agrees with the strokes, and with the ensemble where that is sure.
func (c *Classifier) Odds(ctx context.Context, dst []float32, label int) {
	const distrusted, trusted, mostTrust = 0.6, 0.9, 0.8
	const gain, priorShare = 1.5, 0.5 // of the ensemble's odds
	general := c.ensembleOdds(ctx, label)
	c.CascadeOdds(ctx, dst, label, Fitted)
	agreed := min(c.agreementWithStrokes(dst, label), agreementWhereSure(dst, general))
	trust := mostTrust * min(max((agreed-distrusted)/(trusted-distrusted), 0), 1)

	width, bias := c.picture.Width, priorShare*priorOdds(general)-Lean
	c.picture.eachRow(ctx, func(y int, scratch []float32) {
		row := dst[y*width:][:width]
		vector.Unpack(scratch[:width], general[y*width:], 1.0/projectionPacking)
		vector.Combine(row, [][]float32{row, scratch}, []float32{trust, gain * (1 - trust)}, bias*(1-trust), vector.NoFloor)
	})
}

// ensembleOdds returns the ensemble's log-odds for every pixel, packed.
func (c *Classifier) ensembleOdds(ctx context.Context, label int) []int16 {
	p, e := c.picture, c.ensembles[label]()
	odds := make([]int16, p.Width*p.Height*p.Depth)
	p.eachTile(ctx, func(k int, d *scratchPool) {
		t, packed, width := p.tiles[k], p.featuresOf(k, d), p.tiles[k].Dx()
		stored, values := make([]float32, p.featureCount()*width), make([]float32, len(c.inputs)*width)
		features, inputs := slices.Collect(slices.Chunk(stored, width)), slices.Collect(slices.Chunk(values, width))
		logits := make([]float32, width)
		for y := range t.Dy() {
			vector.Unpack(stored, packed[y*len(stored):], 1.0/packing)
			for n, in := range c.inputs {
				in.fill(inputs[n], features)
			}
			e.logits(logits, inputs, values)
			vector.Pack(odds[(t.z*p.Height+t.Min.Y+y)*p.Width+t.Min.X:][:width], logits, projectionPacking)
		}
	})
	return odds
}

// priorOdds are those of a pixel being found at all. The ensemble is trained as if both sides were equally common.
func priorOdds(general []int16) float32 {
	const least = 0.05
	var found, seen float32
	for i := 0; i < len(general); i += len(general)/surveyedPixels | 1 {
		found += sigmoid(2 * float32(general[i]) / projectionPacking)
		seen++
	}
	return raster.Log((found/seen + least) / (1 - found/seen + least))
}

const surveyedPixels = 20_000

// An agreement counts, on each side, the pixels that were looked at and those that a prediction leaves there.
type agreement struct{ seen, kept [2]float32 }

func (a *agreement) add(own bool, odds float32) {
	side := 0
	if own {
		side = 1
	}
	a.seen[side]++
	if (odds > -Lean) == own {
		a.kept[side]++
	}
}

// share is that of the side with the smaller one.
func (a *agreement) share() float32 {
	return min((a.kept[0]+1)/(a.seen[0]+1), (a.kept[1]+1)/(a.seen[1]+1))
}

func (c *Classifier) agreementWithStrokes(odds []float32, label int) float32 {
	var a agreement
	for _, s := range c.strokes {
		for _, place := range s.places {
			a.add(s.Label == c.labels[label], odds[place])
		}
	}
	return a.share()
}

func agreementWhereSure(odds []float32, general []int16) float32 {
	const sure = 2 * projectionPacking
	var a agreement
	for i := 0; i < len(odds); i += len(odds)/surveyedPixels | 1 {
		if max(general[i], -general[i]) > sure {
			a.add(general[i] > 0, odds[i])
		}
	}
	return a.share()
}

// Width estimates how wide the structures are that a label's strokes lie on, in pixels, from the odds that were found for it.
// It is that of the narrower side, since a crack may be painted as background. Without strokes it goes by the whole picture.
func (c *Classifier) Width(odds []float32) float32 {
	const samples, fewest = 500, 8
	p := c.picture
	var places []int
	for _, s := range c.strokes {
		places = append(places, s.places...)
	}
	for i := 0; len(places) < samples && i < len(odds); i += len(odds)/samples | 1 {
		places = append(places, i)
	}
	var widths [2][]float32
	for _, place := range places {
		side := 0
		if odds[place] > 0 {
			side = 1
		}
		widths[side] = append(widths[side], float32(p.widthAt(odds, place)))
	}
	narrowest := float32(widest)
	for _, side := range widths {
		if len(side) >= fewest {
			narrowest = min(narrowest, quantile(side, 0.5))
		}
	}
	return narrowest
}

const widest = 128

// widthAt is the length of the shorter of a pixel's row and column on its side of the boundary.
func (p *Picture) widthAt(odds []float32, place int) int {
	x, y := place%p.Width, place/p.Width%p.Height
	reach := func(step, room int) (length int) {
		for length < min(room, widest) && odds[place+(length+1)*step] > 0 == (odds[place] > 0) {
			length++
		}
		return length
	}
	return 1 + min(reach(-1, x)+reach(1, p.Width-1-x), reach(-p.Width, y)+reach(p.Width, p.Height-1-y))
}
