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
