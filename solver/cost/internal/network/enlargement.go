package network

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/vector"
)

// An Enlargement is a prediction for the image on some grid. It serves one goroutine.
type Enlargement struct {
	picture []ndimage.Source
	layers  []layer

	readChannels                   func(ndimage.Run) [][]float32
	logits, corrected, shares, low []float32
	gains                          []float32
}

// A layer is a patch on that grid.
type layer struct {
	*Patch
	area      ndimage.Box
	stretcher *ndimage.Interpolator

	correction *layer      // or nil
	support    ndimage.Box // of a correction: where its share may be above 0
}

// Enlarged takes the image as one source of one or three channels, or as a source for each channel.
func (p Prediction) Enlarged(picture ...ndimage.Source) *Enlargement {
	e := Enlargement{picture: picture}
	for k := range p.Patches {
		e.layers = append(e.layers, *newLayer(&p.Patches[k], p.Grid, picture[0].Grid))
	}
	return e.Clone()
}

func newLayer(p *Patch, from, onto ndimage.Grid) *layer {
	l := &layer{Patch: p, area: p.Area.Rounded(from, onto)}
	l.stretcher = p.Logits.Interpolator(l.area.Size(), ndimage.AtCentre)
	if p.correction != nil {
		l.correction = newLayer(p.correction, from, onto)
		for _, area := range l.correction.sharedAreas() {
			l.correction.support = l.correction.support.Union(area)
		}
	}
	return l
}

func (l *layer) clone() *layer {
	if l == nil {
		return nil
	}
	return &layer{l.Patch, l.area, l.stretcher.Clone(), l.correction.clone(), l.support}
}

// Clone returns the same for another goroutine.
func (e *Enlargement) Clone() *Enlargement {
	lines := nn.Rows(5, e.picture[0].Width())
	clone := &Enlargement{picture: e.picture, readChannels: channelReader(e.picture)}
	clone.logits, clone.corrected, clone.shares, clone.low, clone.gains = lines[0], lines[1], lines[2], lines[3], lines[4]
	for _, l := range e.layers {
		clone.layers = append(clone.layers, *l.clone())
	}
	return clone
}

// Read fills dst with the logits along a run. They are at least −Surest, but may exceed Surest.
func (e *Enlargement) Read(run ndimage.Run, dst []float32) {
	dst = dst[:run.To-run.From]
	vector.Fill(dst, -Surest)
	cells := e.picture[0].BoxOf(run)
	for k := range e.layers {
		l, logits := &e.layers[k], e.logits[:len(dst)]
		vector.Fill(logits, -Surest)
		if part := cells.Intersect(l.area); !part.Empty() {
			e.readLayer(logits[part.Low[0]-run.From:part.High[0]-run.From], l, part)
		}
		if c := l.correction; c != nil && !cells.Intersect(c.support).Empty() {
			part := cells.Intersect(c.support)
			e.correct(logits[part.Low[0]-run.From:part.High[0]-run.From], c, part)
		}
		vector.Max(dst, dst, logits)
	}
}

// own is a part of one of the grid's rows as a run of the layer's own pixels.
func (l *layer) own(part ndimage.Box) ndimage.Run {
	y := (part.Low[2]-l.area.Low[2])*l.area.Size()[1] + part.Low[1] - l.area.Low[1]
	return ndimage.Run{Y: y, From: part.Low[0] - l.area.Low[0], To: part.High[0] - l.area.Low[0]}
}

func (e *Enlargement) readLayer(dst []float32, l *layer, part ndimage.Box) {
	own, gains := l.own(part), e.gains[:len(dst)]
	l.stretcher.Run(dst, l.Logits.Values, own, 1)
	for c, gain := range l.gains {
		l.stretcher.Run(gains, gain, own, 1)
		vector.Mul(gains, gains, e.readChannels(ndimage.Run{Y: part.RowIn(e.picture[0].Grid, 0), From: part.Low[0], To: part.High[0]})[c])
		vector.Mix(dst, dst, gains, 1, 1)
	}
}

// correct moves some logits their share of the way to a correction's.
func (e *Enlargement) correct(logits []float32, c *layer, part ndimage.Box) {
	corrected, shares := e.corrected[:len(logits)], e.shares[:len(logits)]
	c.stretcher.Run(shares, c.share, c.own(part), 1)
	if vector.Largest(shares) == 0 {
		return
	}
	e.readLayer(corrected, c, part)
	vector.Mix(corrected, corrected, logits, 1, -1)
	vector.Mul(corrected, corrected, shares)
	vector.Mix(logits, logits, corrected, 1, 1)
}

// Range bounds the logits, once they are limited to ±Surest, for blocks of some width that lie side by side across a strip of the grid.
func (e *Enlargement) Range(lows, highs []float32, strip ndimage.Box, width int) {
	vector.Fill(lows, -Surest)
	vector.Fill(highs, -Surest)
	for k := range e.layers {
		l, low := &e.layers[k], e.low[:len(lows)]
		vector.Fill(low, -Surest)
		if part := strip.Intersect(l.area); !part.Empty() {
			first, ceilings := l.ceilings(e.logits, l.high, 1, part, width)
			vector.Max(highs[first:][:len(ceilings)], highs[first:], ceilings)
			l.raiseFloors(low, e.logits, part, strip, width)
		}
		if c := l.correction; c != nil && !strip.Intersect(c.support).Empty() {
			e.rangeOfCorrection(low, highs, c, strip.Intersect(c.support), width)
		}
		vector.Max(lows, lows, low)
	}
}

// ceilings bounds sign times one of the layer's planes in the blocks that a part of its area touches, and says which is the first.
func (l *layer) ceilings(buffer, values []float32, sign float32, part ndimage.Box, width int) (first int, ceilings []float32) {
	first = part.Low[0] / width
	ceilings = buffer[:(part.High[0]+width-1)/width-first]
	own := part.Moved([3]int{-l.area.Low[0], -l.area.Low[1], -l.area.Low[2]})
	l.stretcher.Ceilings(ceilings, values, sign, own, width, part.Low[0]%width)
	return first, ceilings
}

// raiseFloors sets the low bounds of the blocks that the layer covers whole.
func (l *layer) raiseFloors(lows, buffer []float32, part, strip ndimage.Box, width int) {
	if part.Size()[1] < strip.Size()[1] || part.Size()[2] < strip.Size()[2] {
		return
	}
	first, ceilings := l.ceilings(buffer, l.low, -1, part, width)
	lows = lows[first:][:len(ceilings)]
	vector.Scale(lows, ceilings, -1, 0)
	if part.Low[0]%width > 0 {
		lows[0] = -Surest
	}
	if part.High[0]%width > 0 && part.High[0] < strip.High[0] {
		lows[len(lows)-1] = -Surest
	}
}

// rangeOfCorrection widens the bounds wherever a correction has a share.
func (e *Enlargement) rangeOfCorrection(lows, highs []float32, c *layer, part ndimage.Box, width int) {
	first, shares := c.ceilings(e.shares, c.share, 1, part, width)
	_, ceilings := c.ceilings(e.logits, c.high, 1, part, width)
	_, floors := c.ceilings(e.corrected, c.low, -1, part, width)
	for k, share := range shares {
		if share > 0 {
			lows[first+k], highs[first+k] = min(lows[first+k], -floors[k]), max(highs[first+k], ceilings[k])
		}
	}
}

// ChangedSince lists areas outside which the logits are those of an earlier prediction for the same image.
func (e *Enlargement) ChangedSince(earlier *Enlargement) (areas []ndimage.Box) {
	for _, pair := range [][2]*Enlargement{{e, earlier}, {earlier, e}} {
		for _, l := range pair[0].layers {
			if !slices.ContainsFunc(pair[1].layers, l.hasSameLogits) {
				areas = append(areas, l.area)
			}
			if l.correction != nil {
				areas = append(areas, l.correction.sharedAreas()...)
			}
		}
	}
	return areas
}

func (l layer) hasSameLogits(other layer) bool {
	return l.area == other.area && slices.Equal(l.Logits.Values, other.Logits.Values) && slices.EqualFunc(l.gains, other.gains, slices.Equal)
}

// sharedAreas lists where a correction has a share.
func (l *layer) sharedAreas() (areas []ndimage.Box) {
	for _, cells := range l.Logits.Differences(l.share, make([]float32, len(l.share))) {
		areas = append(areas, l.stretcher.Reach(cells).Moved(l.area.Low))
	}
	return areas
}
