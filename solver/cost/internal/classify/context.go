package classify

import (
	"context"

	"scribblecut/internal/nn"
	"scribblecut/internal/vector"
)

// The number of the first MLP's inputs, and of a later one's.
const (
	FirstFeatures = 26
	LaterFeatures = FirstFeatures + 16
)

// A Projection is a label's colour score and margin at every pixel, and maybe an earlier prediction, all packed.
type Projection struct {
	picture                         *Picture
	labelModel                      labelModel
	colourScores, margins, previous []int16
}

// SetPrevious makes some log-odds the earlier prediction.
func (m *Projection) SetPrevious(odds []float32) {
	m.previous = make([]int16, len(odds))
	vector.Pack(m.previous, odds, projectionPacking/2)
}

// A Visitor is given the features of count pixels from an index on.
type Visitor func(at, count int, features [][]float32)

// Features describes each pixel's surroundings. Strokes keep away from edges, so they
// cannot teach where exactly an object ends; these can tell. Each tile makes its own visitor.
func (m *Projection) Features(ctx context.Context, newVisitor func() Visitor) {
	p := m.picture
	p.eachTile(ctx, func(k int, d *scratchPool) {
		t := p.tiles[k]
		load := func(values []int16) paddedTile {
			slice := values[t.z*p.Width*p.Height:]
			return d.load(t, p.size(), func(dst []float32, x, y int) { vector.Unpack(dst, slice[y*p.Width+x:], 1.0/projectionPacking) })
		}
		s := d.tileFilters(load(m.colourScores), load(m.margins))
		features, visit := nn.Rows(LaterFeatures, tileWidth), newVisitor()
		if m.previous == nil {
			features = features[:FirstFeatures]
		} else {
			s.filterPrevious(load(m.previous))
		}
		for y := range t.Dy() {
			s.describe(features, y, &m.labelModel)
			if m.previous != nil {
				s.describePrevious(features[FirstFeatures:], y)
			}
			visit((t.z*p.Height+t.Min.Y+y)*p.Width+t.Min.X, t.Dx(), features)
		}
	})
}

// tileFilters are a tile's colour score and margin at several scales.
type tileFilters struct {
	*scratchPool
	colourScore, margin [5]paddedTile
	highest, lowest     [3]paddedTile // of the colour score within 3, 7 and 15 pixels

	belief, believedColourScore [5]paddedTile // from the earlier prediction: a probability, and that times the colour score
}

func (d *scratchPool) tileFilters(colourScore, margin paddedTile) tileFilters {
	s := tileFilters{scratchPool: d, colourScore: d.pyramid(colourScore), margin: d.pyramid(margin)}
	reach := 14
	high, low := d.extreme(s.colourScore[1], 1, reach, vector.Max), d.extreme(s.colourScore[1], 1, reach, vector.Min)
	for k := range s.highest {
		distance := 2 << k
		reach -= distance
		high, low = d.extreme(high, distance, reach, vector.Max), d.extreme(low, distance, reach, vector.Min)
		s.highest[k], s.lowest[k] = high, low
	}
	return s
}

// describe sets the first features of a row.
func (s *tileFilters) describe(features [][]float32, y int, v *labelModel) {
	const faint = 0.05 // a contrast that is hardly one
	next := func() []float32 {
		feature := features[0]
		features = features[1:]
		return feature
	}
	for _, paddedTile := range [...]paddedTile{
		s.colourScore[0], s.colourScore[1], s.colourScore[2], s.colourScore[4], s.highest[1], s.lowest[1], s.lowest[2],
		s.margin[0], s.margin[1], s.margin[2], s.margin[3], s.margin[4],
	} {
		vector.Squash(next(), paddedTile.row(y, 0))
	}

	// How far it is beyond the colour score of the other strokes, and short of that of its own.
	for _, level := range [...][2]float32{{v.strongestOther, 3 * v.otherDeviation}, {v.faintest, 0.3}} {
		feature := next()
		vector.Scale(feature, s.colourScore[1].row(y, 0), 1/level[1], -level[0]/level[1])
		vector.Squash(feature, feature)
	}

	// Where the pixel stands between the faintest and the strongest colour score near it.
	var spans [3][tileWidth]float32
	for k := range spans {
		span, low := spans[k][:], s.lowest[k].row(y, 0)
		vector.Combine(span, [][]float32{s.highest[k].row(y, 0), low}, []float32{1, -1}, faint, faint)
		feature := next()
		vector.Mix(feature, s.colourScore[1].row(y, 0), low, 1, -1)
		vector.Div(feature, feature, span)
	}

	// The shape of the colour score, whatever its contrast.
	for level, distance := range [...]int{1, 2, 4} {
		slope, greater, lesser := next(), next(), next()
		s.shape(slope, greater, lesser, s.colourScore[level+1], y, distance)
		for _, feature := range [...][]float32{slope, greater, lesser} {
			vector.Div(feature, feature, spans[max(level, 1)][:])
			vector.Scale(feature, feature, 4, 0)
		}
	}
}

func (s *tileFilters) filterPrevious(previous paddedTile) {
	belief, product := s.around(previous, halo, 0), s.take()
	vector.Scale(belief, belief, 2, 0)
	vector.Squash(belief, belief)
	vector.Scale(belief, belief, 0.5, 0.5)
	vector.Mul(s.around(product, halo, 0), belief, s.around(s.colourScore[0], halo, 0))
	s.belief, s.believedColourScore = s.pyramid(previous), s.pyramid(product)
}

// describePrevious sets the features that only later MLPs have.
func (s *tileFilters) describePrevious(features [][]float32, y int) {
	const faint = 0.05
	for k, paddedTile := range s.belief {
		vector.Scale(features[k], paddedTile.row(y, 0), 2, -1)
	}
	features = features[len(s.belief):]
	for level, distance := range [...]int{2, 4} {
		s.shape(features[0], features[1], features[2], s.belief[level+2], y, distance)
		for _, feature := range features[:3] {
			vector.Scale(feature, feature, 5, 0)
		}
		features = features[3:]
	}

	// The mean colour score of what is believed nearby and of the rest, and where the pixel stands between them.
	var work [3][tileWidth]float32
	inside, outside, share := work[0][:], work[1][:], work[2][:]
	for _, level := range [...]int{3, 4} {
		belief, believed := s.belief[level].row(y, 0), s.believedColourScore[level].row(y, 0)
		vector.Div(inside, believed, belief)
		vector.Scale(share, belief, -1, 1)
		vector.Mix(outside, s.colourScore[level].row(y, 0), believed, 1, -1)
		vector.Div(outside, outside, share)
		vector.Combine(share, [][]float32{inside, outside}, []float32{1, -1}, faint, faint)
		vector.Combine(features[0], [][]float32{s.colourScore[1].row(y, 0), inside, outside}, []float32{2, -1, -1}, 0, vector.NoFloor)
		vector.Div(features[0], features[0], share)
		vector.Squash(features[0], features[0])
		vector.Squash(features[1], share)
		features = features[2:]
	}
	vector.Squash(features[0], inside)
}
