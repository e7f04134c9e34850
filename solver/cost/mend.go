package cost

import (
	"math"
	"slices"

	"scribblecut/solver/cost/internal/evidence"
)

// firmPrice is the cost of going against a prior that holds, at a pixel of the
// image. At the usual α it keeps all but single pixels.
const firmPrice = 0.9

// firmnessAt is 1 where the fitted trust has this margin for the prior and so is sure of it, and 0 where it doubts.
func firmnessAt(margin float32) float32 {
	const doubtful, sure = 0.5, 2.5
	return min(max((margin-doubtful)/(sure-doubtful), 0), 1)
}

func (r priorTerm) belief() *evidence.Belief { return r.views[0].belief }

func (r priorTerm) marginAt(i int) float32 {
	margin := r.base.Values[i]
	for v, o := range r.views {
		margin += r.gains[v].Values[i] * (2*o.belief.Values[i] - 1)
	}
	return margin
}

// makeFirm moves a pixel's prior term towards the prior itself.
func makeFirm(r priorTerm, i int, firmness, firmGain float32) {
	r.base.Values[i] *= 1 - firmness
	for _, gain := range r.gains {
		gain.Values[i] *= 1 - firmness
	}
	r.gains[0].Values[i] += firmness * firmGain
}

func (m *Model) firmGain() float32 { return float32(firmPrice / scorePrice / m.pixelSide(m.full)) }

// mend makes one label's prior firm, except where a stroke contradicts its part and the fitted trust doubts it.
func (m *Model) mend(r priorTerm, c evidence.Case) {
	contested, gain := r.belief().Contested(uint8(r.label), c.SeedPixel), m.firmGain()
	if contested != nil {
		m.weighPrior(r, c, nil)
	}
	for i, p := range r.belief().Values {
		firmness := float32(1)
		switch {
		case contested == nil || !contested(i):
		case p > 0.5:
			firmness = firmnessAt(r.marginAt(i))
		default:
			firmness = firmnessAt(-r.marginAt(i))
		}
		makeFirm(r, i, firmness, gain)
	}
}

// A claim is the strokes of one label within another's parts.
type claim struct {
	by      priorTerm
	reaches func(pixel int) bool
}

// mendAmong is mend for several labels: what one loses goes to the label of the stroke.
func (m *Model) mendAmong(terms []priorTerm, c evidence.Case, background int) {
	claims := make([][]claim, len(terms)+1) // on each prior term's pixels, and last on those of none
	for k, r := range terms {
		// The trust is fitted on objects, so the background's margin follows from theirs.
		if r.label != background && r.belief().Contested(uint8(r.label), c.SeedPixel) != nil {
			m.weighPrior(r, c, nil)
		}
		own := slices.DeleteFunc(slices.Clone(c.SeedPixel), func(seedPixel evidence.SeedPixel) bool { return int(seedPixel.Label) != r.label })
		for owner, other := range append(slices.Clone(terms), r) {
			intruding := slices.DeleteFunc(slices.Clone(own), func(seedPixel evidence.SeedPixel) bool {
				return ownerOf(terms, int(seedPixel.Pixel)) != owner
			})
			if owner != k && len(intruding) > 0 {
				claims[owner] = append(claims[owner], claim{r, other.belief().PartsUnder(intruding)})
			}
		}
	}

	gain := m.firmGain()
	for i := range terms[0].base.Values {
		owner := ownerOf(terms, i)
		winner, margin := strongest(claims[owner], terms[owner:], i, background)
		for k, r := range terms {
			const outOfTheRunning = -8
			r.base.Values[i] = outOfTheRunning
			if r.label == winner {
				r.base.Values[i] = margin
			} else if k == owner && winner >= 0 {
				r.base.Values[i] = -margin
			}
			for _, g := range r.gains {
				g.Values[i] = 0
			}
			makeFirm(r, i, firmnessAt(-margin), gain)
		}
	}
}

// ownerOf returns the prior term whose prior is above one half at a pixel, or their number if none is.
func ownerOf(terms []priorTerm, i int) int {
	for k, r := range terms {
		if r.belief().Values[i] > 0.5 {
			return k
		}
	}
	return len(terms)
}

// strongest returns the label with the best claim to a pixel, or −1, and its margin. The first of owners, if any, has the pixel now.
func strongest(claims []claim, owners []priorTerm, i, background int) (label int, margin float32) {
	const tieBreak = 0.01
	label, margin = -1, -math.MaxFloat32
	for _, c := range claims {
		if !c.reaches(i) {
			continue
		}
		own := c.by.marginAt(i)
		support := own
		if len(owners) > 0 && owners[0].label != background {
			support = -owners[0].marginAt(i) + tieBreak*own
			if c.by.label != background {
				support = max(support, own)
			}
		}
		if support > margin {
			label, margin = c.by.label, support
		}
	}
	return label, margin
}
