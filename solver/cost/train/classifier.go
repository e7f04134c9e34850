package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"scribblecut/app/document"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/solver/cost/internal/classify"
)

// A scene is an image with its truth and one set of strokes.
type scene struct {
	set string
	ndimage.Grid
	channels       []ndimage.Source
	truth, strokes []uint8

	importance float32
	redrawings int // further sets of strokes, drawn by a robot
}

// fitClassifier trains the MLPs that find where an object ends.
func fitClassifier(data string) string {
	const madeUp, madeUpSlides = 240, 500
	var cases []cascadeCase
	for _, set := range []scene{{set: "nuclei", importance: 0.5, redrawings: 8}, {set: "membranes", importance: 2.5, redrawings: 5}} {
		for _, l := range readSet(data, set.set) {
			s := set
			s.Grid, s.channels, s.truth, s.strokes = l.Grid(), l.channels(), l.truth, l.strokes
			cases = append(cases, &s)
		}
	}
	for n := range madeUp {
		cases = append(cases, makeUp(seeded(2, n)))
	}
	for n := range madeUpSlides {
		cases = append(cases, makeSlide(seeded(4, n)))
	}
	return fitCascade(cases, nn.Plan{Units: []int{44, 20, 1}, Steps: 160_000}, classify.FirstFeatures, classify.LaterFeatures)
}

// paint gives a made-up scene its one channel, and strokes.
func (s *scene) paint(m ndimage.Image, rng *rand.Rand) *scene {
	s.Grid, s.channels = m.Grid, []ndimage.Source{m.Source()}
	s.strokes = drawStrokes(s.Grid, s.truth, rng)
	return s
}

func makeSlide(rng *rand.Rand) *scene {
	slide := paintSlide(rng)
	s := &scene{set: "made-up slides", importance: 0.3, truth: slices.Repeat([]uint8{background}, len(slide.Owners))}
	for i, owner := range slide.Owners {
		if owner > 0 {
			s.truth[i] = object
		}
	}
	return s.paint(ndimage.Image{Grid: ndimage.Flat(slideSide, slideSide), Values: slide.Light}, rng)
}

func (s *scene) train() *classify.Classifier {
	picture := must(classify.Analyse(context.Background(), s.channels, math.MaxInt64, 1))
	runs := document.NewScribbles(s.Width(), s.Height(), s.strokes).Runs()
	return picture.Train(picture.Strokes(context.Background(), runs), []uint8{object, background})
}

func (s *scene) score(cascade []nn.MLP) map[string]float64 {
	odds := make([]float32, len(s.truth))
	s.train().CascadeOdds(context.Background(), odds, 0, cascade)
	return map[string]float64{s.set + ", IoU without the solver": iou(s.truth, func(i int) bool { return odds[i] > -classify.Lean })}
}

func (s *scene) examples(earlier []nn.MLP, rng *rand.Rand) []nn.Example {
	examples := s.sample(s.train(), earlier, rng)
	for range s.redrawings {
		other := s.varied(rng)
		other.strokes = drawStrokes(other.Grid, other.truth, rng)
		examples = append(examples, other.sample(other.train(), earlier, rng)...)
	}
	return examples
}

// sample gives each scene's object the same weight, as a mean of overlaps does. Plain background is sampled thinly.
func (s *scene) sample(c *classify.Classifier, earlier []nn.MLP, rng *rand.Rand) (examples []nn.Example) {
	const onObject, thinning, colourScoreFeature, marginFeature = 1500, 12, 2, 8
	area := 0
	for _, label := range s.truth {
		if label == object {
			area++
		}
	}
	chance := min(onObject*s.importance/float32(area), 1)
	seen := c.Projection(context.Background(), 0)
	if earlier != nil {
		odds := make([]float32, len(s.truth))
		c.CascadeOdds(context.Background(), odds, 0, earlier)
		seen.SetPrevious(odds)
	}
	seen.Features(context.Background(), func() classify.Visitor {
		return func(at, count int, features [][]float32) {
			for x, label := range s.truth[at:][:count] {
				e := nn.Example{Target: label == object, Weight: 1}
				if !e.Target && features[colourScoreFeature][x] < 0.1 && features[marginFeature][x] < -0.3 {
					e.Weight = thinning
				}
				if label != 0 && rng.Float32()*e.Weight <= chance {
					examples = append(examples, e.With(features, x))
				}
			}
		}
	})
	return examples
}
