package main

import (
	"context"
	"fmt"
	"image"
	"log"
	"math"
	"path/filepath"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
	"scribblecut/solver/cost"
	"scribblecut/solver/cost/internal/evidence"
	"scribblecut/solver/cost/internal/raster"
)

// An exam is a photo at full size, to be segmented as the program does it.
type exam struct {
	*cost.Model
	width, height  int
	strokes, truth []uint8
}

// The columns of the exam's results.
const (
	examStrokes = iota
	examCorrected
	examBroken
	examWhole
	examBox
	examWrong
	examAlone
	examMended
	examMendBroken
	examCount
)

var examNames = [examCount]string{
	"strokes", "after five corrections", "broken", "strokes, without close-ups", "a box", "the wrong object",
	"no strokes", "no strokes and five corrections", "broken",
}

// examine prints each photo's results under the trust of the fold that has not seen it.
func examine(set, closeUps string, photos []*photo, trusts []*evidence.Trust) {
	results := make([][examCount]float64, len(photos))
	for fold, trust := range trusts {
		evidence.FittedTrust = trust
		parallel.Each(len(photos), 0, func(n int) {
			if n%folds == fold {
				results[n] = sit(set, closeUps, photos[n])
			}
		})
	}
	fmt.Println("Priors, cross-validated with the solver:")
	for column, name := range examNames {
		mean := 0.0
		for n := range results {
			mean += results[n][column] / float64(len(results))
		}
		fmt.Printf("  %.4f %s\n", mean, name)
	}
}

func sit(set, closeUps string, p *photo) (r [examCount]float64) {
	picture := imageOf(decode(p.path))
	e := exam{Model: cost.NewModel(picture, 1), width: picture.Width, height: picture.Height}
	e.strokes, e.truth = indices(filepath.Join(set, "scribbles", p.name)), indices(filepath.Join(set, "truth", p.name))
	whole, none := filepath.Join(set, "priors", p.name), make([]uint8, len(e.truth))

	r[examStrokes], r[examCorrected], r[examBroken] = e.corrected(e.with(whole, filepath.Join(closeUps, "strokes", p.name)), e.strokes)
	r[examWhole] = e.overlap(e.solve(e.with(whole), e.strokes, image.Rectangle{}))
	r[examBox] = e.overlap(e.solve(e.with(whole, filepath.Join(closeUps, "box", p.name)), none, e.box()))
	r[examWrong] = e.overlap(e.solve(e.withWrongObject(), e.strokes, image.Rectangle{}))
	r[examAlone], r[examMended], r[examMendBroken] = e.corrected(e.with(whole), none)
	return r
}

func (e exam) with(paths ...string) *cost.Model {
	var priors []cost.Prior
	for _, path := range slices.DeleteFunc(paths, func(path string) bool { return !safefile.Exists(path) }) {
		grid, area := readPrior(path)
		row := func(y int, dst []float32) { copy(dst, grid.Row(area.Min.Y + y)[area.Min.X:]) }
		priors = append(priors, cost.Prior{Labels: []*cost.Image{{Width: area.Dx(), Height: area.Dy(), Channels: 1, Row: row}, nil}, Area: area})
	}
	return must(e.WithPriors(priors...))
}

// withWrongObject has the truth mirrored, and moved by a fifth of the width.
func (e exam) withWrongObject() *cost.Model {
	row := func(y int, dst []float32) {
		for x := range dst {
			dst[x] = float32(e.truth[y*e.width+(2*e.width-1-x-e.width/5)%e.width] % 2)
		}
	}
	return must(e.WithPriors(cost.Prior{Labels: []*cost.Image{{Width: e.width, Height: e.height, Channels: 1, Row: row}, nil}}))
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func (e exam) box() (box image.Rectangle) {
	for i, label := range e.truth {
		if label == 1 {
			box = box.Union(image.Rect(i%e.width, i/e.width, i%e.width+1, i/e.width+1))
		}
	}
	return box.Inset(-boxMargin).Intersect(image.Rect(0, 0, e.width, e.height).Inset(1))
}

func (e exam) solve(model *cost.Model, strokes []uint8, box image.Rectangle) []uint8 {
	const alpha, edges = 0.5, 0.5
	marks := cost.Marks{Labels: 2, Background: 1, Box: box}
	for i, label := range strokes {
		if label > 0 {
			marks.Runs = append(marks.Runs, cost.Run{Y: i / e.width, From: i % e.width, To: i%e.width + 1, Label: label - 1})
		}
	}
	var problem solver.Problem
	must(model.Maps(marks, cost.Options{Edges: edges})).Fill(&problem, alpha)
	s := must(solver.New(problem, solver.Params{Alpha: alpha, Threads: 1}))
	s.Run(context.Background())
	labels := s.Labels(nil, 0.5)
	for i := range labels {
		labels[i]++
	}
	return labels
}

func (e exam) overlap(labels []uint8) float64 {
	var both, either float64
	for i, label := range e.truth {
		if label == 1 && labels[i] == 1 {
			both++
		}
		if label == 1 || label > 0 && labels[i] == 1 {
			either++
		}
	}
	return both / either
}

// corrected returns the overlap before and after the corrections, and the mean share that one breaks.
func (e exam) corrected(model *cost.Model, strokes []uint8) (first, last, broken float64) {
	labels := e.solve(model, strokes, image.Rectangle{})
	first = e.overlap(labels)
	for range corrections {
		before := labels
		strokes = dab(e.truth, labels, strokes, e.width, dabRadius)
		labels = e.solve(model, strokes, image.Rectangle{})
		for i, label := range e.truth {
			if label > 0 && before[i] == label && labels[i] != label {
				broken += 1 / float64(len(labels)*corrections)
			}
		}
	}
	return first, e.overlap(labels), broken
}

func imageOf(picture image.Image) cost.Image {
	grid := raster.NewGrid(picture.Bounds().Dx(), picture.Bounds().Dy(), 3)
	for i := range grid.Width * grid.Height {
		r, g, b, _ := picture.At(i%grid.Width, i/grid.Width).RGBA()
		for c, v := range [3]uint32{r, g, b} {
			grid.Values[3*i+c] = float32(v) / math.MaxUint16
		}
	}
	return cost.Image{Width: grid.Width, Height: grid.Height, Channels: 3, Row: func(y int, dst []float32) { copy(dst, grid.Row(y)) }}
}
