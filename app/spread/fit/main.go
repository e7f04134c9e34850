// Command fit trains package spread's judges on the hippocampus set and on
// made-up volumes. It prints the cross-validated Dice, and writes the weights as Go source.
//
//	fit DATA_FOLDER OUT.go
package main

import (
	"context"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"

	"scribblecut/app/imageio"
	"scribblecut/app/internal/judge"
	"scribblecut/app/spread"
	"scribblecut/internal/lattice"
)

const (
	madeUp     = 180
	redrawings = 3
	steps      = 20_000
)

// A scene is a volume with its truth and one set of strokes.
type scene struct {
	set        string
	level      *spread.Level
	truth      []bool
	ink        []uint8
	importance float32
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	plan := judge.Plan{Inputs: []int{spread.FirstCues, spread.LaterCues}, Units: []int{24, 8, 1}, Steps: steps}
	plan.Main("spread", loadScenes)
}

func loadScenes(data string) (scenes []judge.Scene) {
	folder := filepath.Join(data, "hippocampus")
	for _, entry := range must(os.ReadDir(filepath.Join(folder, "images"))) {
		scenes = append(scenes, load(folder, entry.Name()))
	}
	for n := range madeUp {
		scenes = append(scenes, makeUp(rand.New(rand.NewPCG(2, uint64(n)))))
	}
	return scenes
}

func levelOf(grid lattice.Grid, row func(channel, row int, dst []float32)) *spread.Level {
	return spread.Volume{Grid: grid, Channels: 1, Row: row}.Shrink(context.Background(), grid.Cells(), 1)
}

func load(folder, name string) *scene {
	m := must(imageio.Decode(must(os.ReadFile(filepath.Join(folder, "images", name))), 1))
	labels := func(kind string) []uint8 {
		return must(imageio.LabelsOf(must(imageio.ReadOnto(m, filepath.Join(folder, kind, name), imageio.Region{}))))
	}
	s := &scene{set: "hippocampus, Dice without the solver", ink: labels("scribbles"), importance: 2}
	s.level = levelOf(lattice.Spaced(m.VolumeSize(), m.Scale.Size), m.BandRow)
	for _, label := range labels("truth") {
		s.truth = append(s.truth, label == spread.Own)
	}
	return s
}

func (s *scene) Set() string { return s.set }

func (s *scene) Score(judges []judge.Judge) float64 {
	var both, sum float64
	for i, odds := range s.level.Judge(context.Background(), s.ink, judges).Odds {
		if odds > -judge.Lean {
			sum++
		}
		if s.truth[i] {
			sum++
		}
		if s.truth[i] && odds > -judge.Lean {
			both++
		}
	}
	return 2 * both / sum
}

func (s *scene) Examples(earlier []judge.Judge, rng *rand.Rand) []judge.Example {
	examples := s.sample(s.ink, s.importance, earlier, rng)
	for k := 0; s.importance > 1 && k < redrawings; k++ {
		examples = append(examples, s.sample(s.draw(rng), s.importance/redrawings, earlier, rng)...)
	}
	return examples
}

// sample gives each scene's object the same weight. What is far behind barriers is sampled thinly.
func (s *scene) sample(ink []uint8, importance float32, earlier []judge.Judge, rng *rand.Rand) (examples []judge.Example) {
	const onObject, thinning, barrierCue = 1200, 8, 6
	c, _ := s.level.CaseOf(ink)
	cues := c.Cues()
	if earlier != nil {
		odds := make([]float32, len(ink))
		earlier[0].ApplyAll(odds, cues, 1)
		cues = c.Recalled(cues, odds)
	}
	var size float32
	for _, inside := range s.truth {
		if inside {
			size++
		}
	}
	for i, inside := range s.truth {
		e := judge.Example{Target: inside, Weight: 1}
		if !inside && cues[barrierCue][i] > 0.8 {
			e.Weight = thinning
		}
		if rng.Float32()*e.Weight < onObject*importance/size {
			examples = append(examples, e.With(cues, i))
		}
	}
	return examples
}
