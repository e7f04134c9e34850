package solver_test

import (
	"context"
	"fmt"
	"log"

	"scribblecut/solver"
)

// noisyStep is a row that turns from dark to bright, with one stray pixel.
func noisyStep() solver.Problem {
	pixels := []float32{0, 0, 0.8, 0, 0, 1, 1, 1, 1}
	p := solver.Problem{Width: len(pixels), Height: 1, Labels: 2}
	for _, mean := range []float32{0, 1} {
		for _, v := range pixels {
			p.Costs = append(p.Costs, (v-mean)*(v-mean))
		}
	}
	return p
}

func Example() {
	s, err := solver.New(noisyStep(), solver.Params{Alpha: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	report := s.Run(context.Background())
	fmt.Printf("%v, energy %.2f, labels %v\n", report.Status, report.Energy, s.Labels(nil, 0.5))
	// Output: converged, energy 1.14, labels [0 0 0 0 0 1 1 1 1]
}

// The caller drives the iteration, and may change anything between steps.
func ExampleSolver_Step() {
	s, err := solver.New(noisyStep(), solver.Params{Plain: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Step(context.Background(), 5).Status)

	if err := s.SetParams(solver.Params{Method: solver.RPDRQ, Alpha: 0.1}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %d\n", s.Run(context.Background()).Status, s.Labels(nil, 0.5))
	// Output:
	// running
	// converged [0 0 1 0 0 1 1 1 1]
}
