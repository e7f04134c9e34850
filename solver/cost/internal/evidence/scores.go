package evidence

import (
	"math"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// Weights gives each clue its weight.
type Weights map[ClueID]float32

// Scores returns each label's log-probability, up to a constant per region.
func (s *Scene) Scores(m Marks) []Values {
	// Overlap is best when a region joins the object at a probability of about 0.43.
	const lean = 0.3
	scores := s.Weigh(s.Clues(m), Fitted[m.Kind()])
	if m.Kind() != Parts {
		scores[m.Background] = scores[m.Background].each(func(_ int, score float32) float32 { return score - lean })
	}
	return scores
}

// Weigh sums the clues, and then lets regions hear what the others made of theirs.
func (s *Scene) Weigh(clues []Clue, weights Weights) []Values {
	return weights.Sum(s.Opinions(clues, weights))
}

// Sum adds up weighted clues. The first must have values for every label.
func (w Weights) Sum(clues []Clue) []Values {
	scores := make([]Values, len(clues[0].Labels))
	for l := range scores {
		scores[l] = make(Values, len(clues[0].Labels[l]))
		for _, clue := range clues {
			vector.Mix(scores[l][:len(clue.Labels[l])], scores[l], clue.Labels[l], 1, w[clue.ID])
		}
	}
	return scores
}

// Opinions returns the clues of the second round, given those of the first.
func (s *Scene) Opinions(first []Clue, weights Weights) []Clue {
	scores := weights.Sum(first)
	beliefs := Probabilities(scores, 1.5)
	kin, neighbours := s.amongKin(beliefs), slices.Clone(scores)
	parallel.Each(len(scores), s.threads, func(l int) {
		kin[l], neighbours[l] = kin[l].log(0.03, 1), s.amongNeighbours(beliefs[l])
	})
	second := []Clue{{clueOwnOpinion, scores}, {clueKinOpinion, kin}, {clueNeighbourOpinion, neighbours}}
	last := first[len(first)-1]
	if last.ID == clueBias {
		second = append(second, Clue{clueBiasAgain, last.Labels})
	}
	return second
}

// Probabilities is the softmax of the scores times sharpness.
func Probabilities(scores []Values, sharpness float32) []Values {
	out := make([]Values, len(scores))
	for l := range out {
		out[l] = make(Values, len(scores[l]))
	}
	for k := range scores[0] {
		best, total := scores[0][k], float32(0)
		for _, v := range scores {
			best = max(best, v[k])
		}
		for l, v := range scores {
			out[l][k] = raster.Decay(min(sharpness*(best-v[k]), 30))
			total += out[l][k]
		}
		for _, v := range out {
			v[k] /= total
		}
	}
	return out
}

// Lead is by how much a label's score exceeds the best of the others.
func Lead(scores []Values, label int) Values {
	return scores[label].each(func(k int, own float32) float32 {
		best := float32(-math.MaxFloat32)
		for l, rival := range scores {
			if l != label {
				best = max(best, rival[k])
			}
		}
		return own - best
	})
}
