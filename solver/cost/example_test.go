package cost_test

import (
	"context"
	"fmt"
	"log"

	"scribblecut/solver"
	"scribblecut/solver/cost"
)

func Example() {
	// A grey image whose left 40 columns are bright.
	picture := cost.Image{Width: 100, Height: 60, Channels: 1, Row: func(_ int, row []float32) {
		for x := range row {
			row[x] = 0.2
			if x < 40 {
				row[x] = 0.8
			}
		}
	}}
	marks := cost.Marks{Labels: 2, Background: 1, Runs: []cost.Run{{Y: 30, From: 10, To: 25, Label: 0}, {Y: 30, From: 70, To: 90, Label: 1}}}
	maps, err := cost.NewModel(picture, 0).Maps(marks, cost.Options{Edges: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	var problem solver.Problem
	maps.Fill(&problem, 0.5)
	s, err := solver.New(problem, solver.Params{Alpha: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	s.Run(context.Background())
	fmt.Printf("%d\n", s.Labels(nil, 0.5)[30*100:][36:44])
	// Output: [0 0 0 0 1 1 1 1]
}

// solve returns the labels that minimise the energy for some marks.
func solve(source cost.Source, marks cost.Marks) []uint8 {
	maps, err := source.Maps(marks, cost.Options{Edges: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	var problem solver.Volume
	maps.FillVolume(context.Background(), &problem, 0.5, false)
	s, err := solver.NewVolume(problem, solver.Params{Alpha: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	s.Run(context.Background())
	return s.Labels(nil, 0.5)
}

func ExampleVolumeModel() {
	// A bright ball of radius 8, with strokes on the slice through its centre.
	const side, middle = 32, 16
	ball := cost.Image{Width: side, Height: side, Depth: side, Channels: 1, Row: func(row int, dst []float32) {
		y, z := row%side-middle, row/side-middle
		for x := range dst {
			dst[x] = 0.2
			if (x-middle)*(x-middle)+y*y+z*z < 64 {
				dst[x] = 0.8
			}
		}
	}}
	centre := middle*side + middle
	marks := cost.Marks{Labels: 2, Background: 1, Runs: []cost.Run{
		{Y: centre, From: 12, To: 20, Label: 0}, {Y: centre - 12, From: 4, To: 28, Label: 1},
	}}
	fmt.Printf("%d\n", solve(cost.NewVolumeModel(ball, 0), marks)[(centre+4*side)*side:][6:14])
	// Output: [1 1 1 1 0 0 0 0]
}

func ExampleClassifier() {
	// Bright squares, of which only the first is painted.
	squares := cost.Image{Width: 120, Height: 40, Channels: 1, Row: func(y int, dst []float32) {
		for x := range dst {
			dst[x] = 0.2
			if x%40 >= 10 && x%40 < 30 && y >= 10 && y < 30 {
				dst[x] = 0.8
			}
		}
	}}
	classifier, err := cost.NewClassifier(context.Background(), squares, 1<<30, 0)
	if err != nil {
		log.Fatal(err)
	}
	marks := cost.Marks{Labels: 2, Background: 1, Runs: []cost.Run{{Y: 20, From: 14, To: 26, Label: 0}, {Y: 4, From: 5, To: 45, Label: 1}}}
	fmt.Printf("%d\n", solve(classifier, marks)[20*120:][86:94])
	// Output: [1 1 1 1 0 0 0 0]
}
