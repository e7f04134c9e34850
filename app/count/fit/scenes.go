package main

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"scribblecut/app/count"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/judge"
	"scribblecut/app/internal/slides"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
	"scribblecut/internal/safefile"
)

// A scene is an image as the classifier has labelled it, with each pixel's true object or 0.
type scene struct {
	set        string
	importance float64
	state      document.State
	labels     []uint8
	owners     []int
}

func load(folder, name string) *scene {
	partner := func(kind string) string { return filepath.Join(folder, kind, safefile.Stem(name)+".png") }
	state := must(document.Decode(name, must(os.ReadFile(filepath.Join(folder, "images", name))), 1))
	s := &scene{set: "nuclei", importance: 1, state: must(state.WithScribbleFile(partner("scribbles"), nil))}
	numbers := must(imageio.Decode(must(os.ReadFile(partner("instances"))), 1))
	for i := range numbers.Width * numbers.Height {
		s.owners = append(s.owners, int(numbers.Stored(0, i)))
	}
	s.classify()
	return s
}

func (s *scene) classify() {
	s.state.Settings.Similar = 1
	run := must(segment.Run(context.Background(), s.state, 0))
	s.labels = run.Result(run.Report, false).Map
}

// makeUp takes the true mask. A part of its slides are only that mask, so that shapes alone must tell.
func makeUp(rng *rand.Rand) *scene {
	const painted = 4
	slide, flat := slides.Make(rng), rng.IntN(4) == 0
	s := &scene{set: "made-up slides", importance: 0.15, owners: slide.Owners}
	picture := image.NewGray(image.Rect(0, 0, slides.Side, slides.Side))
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
	s.state = must(document.Decode("slide.png", fixture.PNG(picture), 1))
	strokes := make([]uint8, len(s.labels))
	for range painted {
		strokes[inside[rng.IntN(len(inside))]] = document.Foreground
	}
	s.state.Scribbles = document.NewScribbles(slides.Side, slides.Side, strokes)
	return s
}

func (s *scene) Set() string { return s.set + ", F1" }

// Examples are the pairs that come up when all that belong together are joined. Each scene counts about alike.
func (s *scene) Examples(_ []judge.Judge, rng *rand.Rand) (examples []judge.Example) {
	const rounds, usualCount = 3, 30
	weight := s.importance * usualCount / float64(usualCount+slices.Max(s.owners))
	for range rounds {
		count.Split(s.state, s.labels, 1, func(cues []float32, first, second int) float32 {
			same := s.owners[first] == s.owners[second]
			if s.owners[first] == 0 || s.owners[second] == 0 {
				return 1 + rng.Float32()
			}
			// A crumb's fate matters little.
			if rng.Float64() < weight*min(3*math.Exp(float64(cues[count.AreaCue])), 1) {
				examples = append(examples, judge.Example{Cues: cues, Target: same, Weight: 1})
			}
			if !same {
				return -1
			}
			return 10 - cues[count.RiseCue] + 0.2*rng.Float32()
		})
	}
	return examples
}

// Score matches objects that overlap by more than a half.
func (s *scene) Score(judges []judge.Judge) float64 {
	areas := map[int]int{}
	for _, owner := range s.owners {
		areas[owner]++
	}
	matches, objects := 0, count.Split(s.state, s.labels, 0, count.ArbiterOf(judges[0]))
	for _, o := range objects {
		shared := map[int]int{}
		for _, run := range o.Runs {
			for _, owner := range s.owners[run.Y*s.state.Source.Width:][run.From:run.To] {
				shared[owner]++
			}
		}
		for owner, both := range shared {
			if owner != 0 && 2*both > o.Area+areas[owner]-both {
				matches++
			}
		}
	}
	return 2 * float64(matches) / float64(len(areas)-1+len(objects))
}
