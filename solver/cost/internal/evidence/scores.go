package evidence

import (
	"math"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// Weights gives each feature its weight.
type Weights map[FeatureID]float32

// Scores returns each label's log-probability, up to a constant per region.
func (s *Scene) Scores(m Marks) []Values {
	// Overlap is best when a region joins the object at a probability of about 0.43.
	const lean = 0.3
	scores := s.Weigh(s.Features(m), Fitted[m.Kind()])
	if m.Kind() != Parts {
		scores[m.Background] = scores[m.Background].each(func(_ int, score float32) float32 { return score - lean })
	}
	return scores
}

// Weigh sums the features, and then mixes each region's score with those of its neighbours and of similar regions.
func (s *Scene) Weigh(features []Feature, weights Weights) []Values {
	return weights.Sum(s.SecondRound(features, weights))
}

// Sum adds up weighted features. The first must have values for every label.
func (w Weights) Sum(features []Feature) []Values {
	scores := make([]Values, len(features[0].Labels))
	for l := range scores {
		scores[l] = make(Values, len(features[0].Labels[l]))
		for _, feature := range features {
			vector.Mix(scores[l][:len(feature.Labels[l])], scores[l], feature.Labels[l], 1, w[feature.ID])
		}
	}
	return scores
}

// SecondRound returns the features of the second round, given those of the first.
func (s *Scene) SecondRound(first []Feature, weights Weights) []Feature {
	scores := weights.Sum(first)
	beliefs := Probabilities(scores, 1.5)
	nonLocal, neighbours := s.amongNonLocal(beliefs), slices.Clone(scores)
	parallel.Each(len(scores), s.threads, func(l int) {
		nonLocal[l], neighbours[l] = nonLocal[l].log(0.03, 1), s.amongNeighbours(beliefs[l])
	})
	second := []Feature{{featureOwnScore, scores}, {featureNonLocalScore, nonLocal}, {featureNeighbourScore, neighbours}}
	last := first[len(first)-1]
	if last.ID == featureBias {
		second = append(second, Feature{featureBiasAgain, last.Labels})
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

// Margin is by how much a label's score exceeds the best of the others.
func Margin(scores []Values, label int) Values {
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
