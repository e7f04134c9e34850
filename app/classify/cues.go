package classify

import (
	"context"

	"scribblecut/app/internal/judge"
	"scribblecut/internal/vector"
)

// The number of the first Judge's inputs, and of a later one's.
const (
	FirstCues = 26
	LaterCues = FirstCues + 16
)

// An Impression is a label's stain and lead at every pixel, and maybe an earlier verdict, all packed.
type Impression struct {
	picture                *Picture
	view                   view
	stains, leads, verdict []int16
}

// Recall makes some log-odds the earlier verdict.
func (m *Impression) Recall(odds []float32) {
	m.verdict = make([]int16, len(odds))
	vector.Pack(m.verdict, odds, impressionPacking/2)
}

// A Visitor is given the cues of count pixels from an index on.
type Visitor func(at, count int, cues [][]float32)

// Cues describes each pixel's surroundings. Strokes keep away from edges, so they
// cannot teach where exactly an object ends; these can tell. Each tile makes its own visitor.
func (m *Impression) Cues(ctx context.Context, newVisitor func() Visitor) {
	p := m.picture
	p.eachTile(ctx, func(k int, d *desk) {
		t := p.tiles[k]
		load := func(values []int16) sheet {
			slice := values[t.z*p.Width*p.Height:]
			return d.load(t, p.size(), func(dst []float32, x, y int) { vector.Unpack(dst, slice[y*p.Width+x:], 1.0/impressionPacking) })
		}
		s := d.survey(load(m.stains), load(m.leads))
		cues, visit := judge.Rows(LaterCues, tileWidth), newVisitor()
		if m.verdict == nil {
			cues = cues[:FirstCues]
		} else {
			s.recall(load(m.verdict))
		}
		for y := range t.Dy() {
			s.describe(cues, y, &m.view)
			if m.verdict != nil {
				s.describeVerdict(cues[FirstCues:], y)
			}
			visit((t.z*p.Height+t.Min.Y+y)*p.Width+t.Min.X, t.Dx(), cues)
		}
	})
}

// A survey is a tile's stain and lead at several scales.
type survey struct {
	*desk
	stain, lead     [5]sheet
	highest, lowest [3]sheet // of the stain within 3, 7 and 15 pixels

	belief, believedStain [5]sheet // from the earlier verdict: a probability, and that times the stain
}

func (d *desk) survey(stain, lead sheet) survey {
	s := survey{desk: d, stain: d.pyramid(stain), lead: d.pyramid(lead)}
	reach := 14
	high, low := d.extreme(s.stain[1], 1, reach, vector.Max), d.extreme(s.stain[1], 1, reach, vector.Min)
	for k := range s.highest {
		distance := 2 << k
		reach -= distance
		high, low = d.extreme(high, distance, reach, vector.Max), d.extreme(low, distance, reach, vector.Min)
		s.highest[k], s.lowest[k] = high, low
	}
	return s
}

// describe sets the first cues of a row.
func (s *survey) describe(cues [][]float32, y int, v *view) {
	const faint = 0.05 // a contrast that is hardly one
	next := func() []float32 {
		cue := cues[0]
		cues = cues[1:]
		return cue
	}
	for _, sheet := range [...]sheet{
		s.stain[0], s.stain[1], s.stain[2], s.stain[4], s.highest[1], s.lowest[1], s.lowest[2],
		s.lead[0], s.lead[1], s.lead[2], s.lead[3], s.lead[4],
	} {
		vector.Squash(next(), sheet.row(y, 0))
	}

	// How far it is beyond the stain of the other strokes, and short of that of its own.
	for _, level := range [...][2]float32{{v.strongestOther, 3 * v.otherDeviation}, {v.faintest, 0.3}} {
		cue := next()
		vector.Scale(cue, s.stain[1].row(y, 0), 1/level[1], -level[0]/level[1])
		vector.Squash(cue, cue)
	}

	// Where the pixel stands between the faintest and the strongest stain near it.
	var spans [3][tileWidth]float32
	for k := range spans {
		span, low := spans[k][:], s.lowest[k].row(y, 0)
		vector.Combine(span, [][]float32{s.highest[k].row(y, 0), low}, []float32{1, -1}, faint, faint)
		cue := next()
		vector.Mix(cue, s.stain[1].row(y, 0), low, 1, -1)
		vector.Div(cue, cue, span)
	}

	// The shape of the stain, whatever its contrast.
	for level, distance := range [...]int{1, 2, 4} {
		slope, greater, lesser := next(), next(), next()
		s.shape(slope, greater, lesser, s.stain[level+1], y, distance)
		for _, cue := range [...][]float32{slope, greater, lesser} {
			vector.Div(cue, cue, spans[max(level, 1)][:])
			vector.Scale(cue, cue, 4, 0)
		}
	}
}

func (s *survey) recall(verdict sheet) {
	belief, product := s.around(verdict, halo, 0), s.take()
	vector.Scale(belief, belief, 2, 0)
	vector.Squash(belief, belief)
	vector.Scale(belief, belief, 0.5, 0.5)
	vector.Mul(s.around(product, halo, 0), belief, s.around(s.stain[0], halo, 0))
	s.belief, s.believedStain = s.pyramid(verdict), s.pyramid(product)
}

// describeVerdict sets the cues that only later judges have.
func (s *survey) describeVerdict(cues [][]float32, y int) {
	const faint = 0.05
	for k, sheet := range s.belief {
		vector.Scale(cues[k], sheet.row(y, 0), 2, -1)
	}
	cues = cues[len(s.belief):]
	for level, distance := range [...]int{2, 4} {
		s.shape(cues[0], cues[1], cues[2], s.belief[level+2], y, distance)
		for _, cue := range cues[:3] {
			vector.Scale(cue, cue, 5, 0)
		}
		cues = cues[3:]
	}

	// The mean stain of what is believed nearby and of the rest, and where the pixel stands between them.
	var work [3][tileWidth]float32
	inside, outside, share := work[0][:], work[1][:], work[2][:]
	for _, level := range [...]int{3, 4} {
		belief, believed := s.belief[level].row(y, 0), s.believedStain[level].row(y, 0)
		vector.Div(inside, believed, belief)
		vector.Scale(share, belief, -1, 1)
		vector.Mix(outside, s.stain[level].row(y, 0), believed, 1, -1)
		vector.Div(outside, outside, share)
		vector.Combine(share, [][]float32{inside, outside}, []float32{1, -1}, faint, faint)
		vector.Combine(cues[0], [][]float32{s.stain[1].row(y, 0), inside, outside}, []float32{2, -1, -1}, 0, vector.NoFloor)
		vector.Div(cues[0], cues[0], share)
		vector.Squash(cues[0], cues[0])
		vector.Squash(cues[1], share)
		cues = cues[2:]
	}
	vector.Squash(cues[0], inside)
}
