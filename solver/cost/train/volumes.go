package main

import (
	"context"
	"math/rand/v2"

	"scribblecut/internal/nn"
	"scribblecut/solver/cost/internal/spread"
)

const (
	madeUp     = 180
	redrawings = 3
	steps      = 20_000
)

// A volumeCase is a volume with its truth and one set of strokes.
type volumeCase struct {
	set        string
	level      *spread.Level
	truth      []bool
	seed       []uint8
	importance float32
}

func fitVolumes(data string) string {
	var cases []cascadeCase
	for _, l := range readSet(data, "hippocampus") {
		s := &volumeCase{set: "hippocampus, Dice without the solver", seed: l.strokes, importance: 2}
		s.level = spread.Shrink(l.channels(), l.Grid().Cells(), 1)
		for _, label := range l.truth {
			s.truth = append(s.truth, label == object)
		}
		cases = append(cases, s)
	}
	for n := range madeUp {
		cases = append(cases, makeVolume(seeded(2, n)))
	}
	return fitCascade(cases, nn.Plan{Units: []int{24, 8, 1}, Steps: steps}, spread.FirstFeatures, spread.LaterFeatures)
}

func (s *volumeCase) score(cascade []nn.MLP) map[string]float64 {
	var both, sum float64
	for i, odds := range s.level.Predict(context.Background(), s.seed, cascade).Odds {
		if odds > -lean {
			sum++
		}
		if s.truth[i] {
			sum++
		}
		if s.truth[i] && odds > -lean {
			both++
		}
	}
	return map[string]float64{s.set: 2 * both / sum}
}

func (s *volumeCase) examples(earlier []nn.MLP, rng *rand.Rand) []nn.Example {
	examples := s.sample(s.seed, s.importance, earlier, rng)
	for k := 0; s.importance > 1 && k < redrawings; k++ {
		examples = append(examples, s.sample(s.draw(rng), s.importance/redrawings, earlier, rng)...)
	}
	return examples
}

// sample gives each volume's object the same weight. What is far behind barriers is sampled thinly.
func (s *volumeCase) sample(seed []uint8, importance float32, earlier []nn.MLP, rng *rand.Rand) (examples []nn.Example) {
	const onObject, thinning, barrierFeature = 1200, 8, 6
	c, _ := s.level.CaseOf(seed)
	features := c.Features()
	if earlier != nil {
		odds := make([]float32, len(seed))
		earlier[0].PredictAll(odds, features, 1)
		features = c.WithPrevious(features, odds)
	}
	var size float32
	for _, inside := range s.truth {
		if inside {
			size++
		}
	}
	for i, inside := range s.truth {
		e := nn.Example{Target: inside, Weight: 1}
		if !inside && features[barrierFeature][i] > 0.8 {
			e.Weight = thinning
		}
		if rng.Float32()*e.Weight < onObject*importance/size {
			examples = append(examples, e.With(features, i))
		}
	}
	return examples
}
