package cost

import (
	"math"
	"slices"

	"scribblecut/solver/cost/internal/evidence"
)

// firmPrice is the cost of going against a prior that holds, at a pixel of the
// image. At the usual α it keeps all but single pixels.
const firmPrice = 0.9

// firmnessAt is 1 where the fitted trust has this lead for the prior and so is sure of it, and 0 where it doubts.
func firmnessAt(lead float32) float32 {
	const doubtful, sure = 0.5, 2.5
	return min(max((lead-doubtful)/(sure-doubtful), 0), 1)
}

func (r ruling) belief() *evidence.Belief { return r.opinions[0].belief }

func (r ruling) leadAt(i int) float32 {
	lead := r.base.Values[i]
	for v, o := range r.opinions {
		lead += r.gains[v].Values[i] * (2*o.belief.Values[i] - 1)
	}
	return lead
}

// makeFirm moves a pixel's ruling towards the prior itself.
func makeFirm(r ruling, i int, firmness, firmGain float32) {
	r.base.Values[i] *= 1 - firmness
	for _, gain := range r.gains {
		gain.Values[i] *= 1 - firmness
	}
	r.gains[0].Values[i] += firmness * firmGain
}

func (m *Model) firmGain() float32 { return float32(firmPrice / scorePrice / m.pixelSide(m.full)) }

// mend makes one label's prior firm, except where a stroke contradicts its part and the fitted trust doubts it.
func (m *Model) mend(r ruling, c evidence.Case) {
	contested, gain := r.belief().Contested(uint8(r.label), c.Ink), m.firmGain()
	if contested != nil {
		m.judge(r, c, nil)
	}
	for i, p := range r.belief().Values {
		firmness := float32(1)
		switch {
		case contested == nil || !contested(i):
		case p > 0.5:
			firmness = firmnessAt(r.leadAt(i))
		default:
			firmness = firmnessAt(-r.leadAt(i))
		}
		makeFirm(r, i, firmness, gain)
	}
}

// A claim is the strokes of one label within another's parts.
type claim struct {
	by      ruling
	reaches func(pixel int) bool
}

// mendAmong is mend for several labels: what one loses goes to the label of the stroke.
func (m *Model) mendAmong(rulings []ruling, c evidence.Case, background int) {
	claims := make([][]claim, len(rulings)+1) // on each ruling's pixels, and last on those of none
	for k, r := range rulings {
		// The trust is fitted on objects, so the background's lead follows from theirs.
		if r.label != background && r.belief().Contested(uint8(r.label), c.Ink) != nil {
			m.judge(r, c, nil)
		}
		own := slices.DeleteFunc(slices.Clone(c.Ink), func(ink evidence.Ink) bool { return int(ink.Label) != r.label })
		for owner, other := range append(slices.Clone(rulings), r) {
			intruding := slices.DeleteFunc(slices.Clone(own), func(ink evidence.Ink) bool { return ownerOf(rulings, int(ink.Pixel)) != owner })
			if owner != k && len(intruding) > 0 {
				claims[owner] = append(claims[owner], claim{r, other.belief().PartsUnder(intruding)})
			}
		}
	}

	gain := m.firmGain()
	for i := range rulings[0].base.Values {
		owner := ownerOf(rulings, i)
		winner, lead := strongest(claims[owner], rulings[owner:], i, background)
		for k, r := range rulings {
			const outOfTheRunning = -8
			r.base.Values[i] = outOfTheRunning
			if r.label == winner {
				r.base.Values[i] = lead
			} else if k == owner && winner >= 0 {
				r.base.Values[i] = -lead
			}
			for _, g := range r.gains {
				g.Values[i] = 0
			}
			makeFirm(r, i, firmnessAt(-lead), gain)
		}
	}
}

// ownerOf returns the ruling whose prior is above one half at a pixel, or their number if none is.
func ownerOf(rulings []ruling, i int) int {
	for k, r := range rulings {
		if r.belief().Values[i] > 0.5 {
			return k
		}
	}
	return len(rulings)
}

// strongest returns the label with the best claim to a pixel, or −1, and its lead. The first of owners, if any, has the pixel now.
func strongest(claims []claim, owners []ruling, i, background int) (label int, lead float32) {
	const tieBreak = 0.01
	label, lead = -1, -math.MaxFloat32
	for _, c := range claims {
		if !c.reaches(i) {
			continue
		}
		own := c.by.leadAt(i)
		support := own
		if len(owners) > 0 && owners[0].label != background {
			support = -owners[0].leadAt(i) + tieBreak*own
			if c.by.label != background {
				support = max(support, own)
			}
		}
		if support > lead {
			label, lead = c.by.label, support
		}
	}
	return label, lead
}
