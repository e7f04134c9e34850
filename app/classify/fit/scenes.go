package main

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/classify"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/judge"
	"scribblecut/app/internal/slides"
	"scribblecut/solver/cost"
)

const object, background = 1, 2

// A scene is an image with its truth and one set of strokes.
type scene struct {
	set string
	classify.Image
	truth, strokes []uint8

	importance float32
	redrawings int // further sets of strokes, drawn by a robot
}

func loadScenes(data string) (scenes []judge.Scene) {
	const madeUp, madeUpSlides = 240, 500
	for _, set := range []scene{
		{set: "nuclei", importance: 0.5, redrawings: 8},
		{set: "membranes", importance: 2.5, redrawings: 5},
	} {
		for _, entry := range must(os.ReadDir(filepath.Join(data, set.set, "images"))) {
			s := set
			s.load(filepath.Join(data, set.set), entry.Name())
			scenes = append(scenes, &s)
		}
	}
	for n := range madeUp {
		scenes = append(scenes, makeUp(rand.New(rand.NewPCG(2, uint64(n)))))
	}
	for n := range madeUpSlides {
		scenes = append(scenes, makeSlide(rand.New(rand.NewPCG(4, uint64(n)))))
	}
	return scenes
}

func makeSlide(rng *rand.Rand) *scene {
	slide := slides.Make(rng)
	s := &scene{set: "made-up slides", importance: 0.3, truth: slices.Repeat([]uint8{background}, len(slide.Owners))}
	for i, owner := range slide.Owners {
		if owner > 0 {
			s.truth[i] = object
		}
	}
	s.Image = flat(slides.Side, slides.Side, 1, func(_, y int, dst []float32) { copy(dst, slide.Light[y*slides.Side:]) })
	s.strokes = s.draw(rng)
	return s
}

func (s *scene) load(folder, name string) {
	m := must(imageio.Decode(must(os.ReadFile(filepath.Join(folder, "images", name))), 1))
	labels := func(kind string) []uint8 {
		file := must(os.ReadFile(filepath.Join(folder, kind, strings.TrimSuffix(name, filepath.Ext(name))+".png")))
		return must(imageio.DecodeScribbles(file, m.Width, m.Height, nil, nil))
	}
	s.truth, s.strokes = labels("truth"), labels("scribbles")
	s.Image = flat(m.Width, m.Height, m.Channels, func(channel, y int, dst []float32) {
		row := make([]float32, m.Width*m.Channels)
		m.Row(y, row)
		for x := range dst {
			dst[x] = row[x*m.Channels+channel]
		}
	})
}

func flat(width, height, channels int, row func(channel, y int, dst []float32)) classify.Image {
	ranges := slices.Repeat([]classify.Range{{High: 1}}, channels)
	return classify.Image{Width: width, Height: height, Depth: 1, Spacing: [3]float64{1, 1, 1}, Ranges: ranges, Row: row}
}

func (s *scene) analyse() *classify.Picture {
	return must(classify.Analyse(context.Background(), s.Image, math.MaxInt64, 1))
}

func (s *scene) learn(picture *classify.Picture, strokes []uint8) *classify.Classifier {
	var runs []cost.Run
	for i, label := range strokes {
		if label != 0 {
			runs = append(runs, cost.Run{Y: i / s.Width, From: i % s.Width, To: i%s.Width + 1, Label: label})
		}
	}
	return picture.Learn(picture.Study(context.Background(), runs), []uint8{object, background})
}

func (s *scene) Examples(earlier []judge.Judge, rng *rand.Rand) []judge.Example {
	examples := s.sample(s.learn(s.analyse(), s.strokes), earlier, rng)
	for range s.redrawings {
		other := s.varied(rng)
		examples = append(examples, other.sample(other.learn(other.analyse(), other.draw(rng)), earlier, rng)...)
	}
	return examples
}

// sample gives each scene's object the same weight, as a mean of overlaps does. Plain background is sampled thinly.
func (s *scene) sample(c *classify.Classifier, earlier []judge.Judge, rng *rand.Rand) (examples []judge.Example) {
	const onObject, thinning, stainCue, leadCue = 1500, 12, 2, 8
	area := 0
	for _, label := range s.truth {
		if label == object {
			area++
		}
	}
	chance := min(onObject*s.importance/float32(area), 1)
	seen := c.Impression(context.Background(), 0)
	if earlier != nil {
		odds := make([]float32, len(s.truth))
		c.Odds(context.Background(), odds, 0, earlier)
		seen.Recall(odds)
	}
	seen.Cues(context.Background(), func() classify.Visitor {
		return func(at, count int, cues [][]float32) {
			for x, label := range s.truth[at:][:count] {
				e := judge.Example{Target: label == object, Weight: 1}
				if !e.Target && cues[stainCue][x] < 0.1 && cues[leadCue][x] < -0.3 {
					e.Weight = thinning
				}
				if label != 0 && rng.Float32()*e.Weight <= chance {
					examples = append(examples, e.With(cues, x))
				}
			}
		}
	})
	return examples
}
