package main

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"scribblecut/app/count"
	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
)

// A splitCase is an image as the classifier has labelled it, with each pixel's true object or 0.
type splitCase struct {
	set        string
	importance float64
	counter    count.Counter
	labels     []uint8
	owners     []int
}

// fitSplitter trains the MLP that tells whether two pieces are one object.
func fitSplitter(data string) string {
	const madeUp = 200
	var cases []cascadeCase
	for _, l := range readSet(data, "nuclei") {
		l.Settings.Similar, l.Settings.Count.Split = 1, true
		s := &splitCase{set: "nuclei", importance: 1, counter: segment.Counter(l.State, 1)}
		s.labels = must(segment.Run(context.Background(), l.State, 0)).Solved()
		for _, number := range l.plane("instances").Values {
			s.owners = append(s.owners, int(number))
		}
		cases = append(cases, s)
	}
	for n := range madeUp {
		cases = append(cases, makeSplitCase(seeded(5, n)))
	}
	return fitCascade(cases, nn.Plan{Units: []int{16, 1}, Steps: 10_000, Ridge: 0.008}, count.Features)
}

func (s *splitCase) split(merge count.MergeRule) []ndimage.Region {
	counter := s.counter
	counter.Merge = merge
	return counter.Objects(slices.Clone(s.labels))
}

// makeSplitCase takes the true mask. A part of its slides are only that mask, so that shapes alone must tell.
func makeSplitCase(rng *rand.Rand) *splitCase {
	const painted = 4
	slide, flat := paintSlide(rng), rng.IntN(4) == 0
	s := &splitCase{set: "made-up slides", importance: 0.15, owners: slide.Owners}
	picture := image.NewGray(image.Rect(0, 0, slideSide, slideSide))
	var inside []int
	for i, owner := range slide.Owners {
		label := document.Background
		if owner > 0 {
			label, inside = document.Foreground, append(inside, i)
		}
		s.labels = append(s.labels, label)
		picture.Pix[i] = uint8(255 * slide.Light[i])
		if flat {
			picture.Pix[i] = 100 * label
		}
	}
	state := must(document.Decode("slide.png", fixture.PNG(picture), 1))
	strokes := make([]uint8, len(s.labels))
	for range painted {
		strokes[inside[rng.IntN(len(inside))]] = document.Foreground
	}
	state.Scribbles, state.Settings.Count.Split = document.NewScribbles(slideSide, slideSide, strokes), true
	s.counter = segment.Counter(state, 1)
	return s
}

// examples are the pairs that come up when all that belong together are joined. Each splitCase counts about alike.
func (s *splitCase) examples(_ []nn.MLP, rng *rand.Rand) (examples []nn.Example) {
	const rounds, usualCount = 3, 30
	weight := s.importance * usualCount / float64(usualCount+slices.Max(s.owners))
	for range rounds {
		s.split(func(features []float32, first, second int) float32 {
			same := s.owners[first] == s.owners[second]
			if s.owners[first] == 0 || s.owners[second] == 0 {
				return 1 + rng.Float32()
			}
			// A crumb's fate matters little.
			if rng.Float64() < weight*min(3*math.Exp(float64(features[count.AreaFeature])), 1) {
				examples = append(examples, nn.Example{Features: features, Target: same, Weight: 1})
			}
			if !same {
				return -1
			}
			return 10 - features[count.RiseFeature] + 0.2*rng.Float32()
		})
	}
	return examples
}

// score matches objects that overlap by more than a half.
func (s *splitCase) score(cascade []nn.MLP) map[string]float64 {
	areas := map[int]int{}
	for _, owner := range s.owners {
		areas[owner]++
	}
	matches, objects := 0, s.split(count.MergeRuleOf(cascade[0]))
	for _, o := range objects {
		shared := map[int]int{}
		for _, run := range o.Runs {
			for _, owner := range s.owners[run.Y*s.counter.Width():][run.From:run.To] {
				shared[owner]++
			}
		}
		for owner, both := range shared {
			if owner != 0 && 2*both > o.Area+areas[owner]-both {
				matches++
			}
		}
	}
	return map[string]float64{s.set + ", F1": 2 * float64(matches) / float64(len(areas)-1+len(objects))}
}
