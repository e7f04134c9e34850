// Command fit trains package classify's judges on the benchmark sets and on
// made-up scenes. It prints the cross-validated overlap, and writes the weights as Go source.
//
//	fit DATA_FOLDER OUT.go
package main

import (
	"context"
	"log"

	"scribblecut/app/classify"
	"scribblecut/app/internal/judge"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	plan := judge.Plan{Inputs: []int{classify.FirstCues, classify.LaterCues}, Units: []int{44, 20, 1}, Steps: 160_000}
	plan.Main("classify", loadScenes)
}

func (s *scene) Set() string { return s.set + ", IoU without the solver" }

func (s *scene) Score(judges []judge.Judge) float64 {
	odds := make([]float32, len(s.truth))
	s.learn(s.analyse(), s.strokes).Odds(context.Background(), odds, 0, judges)
	var both, either float64
	for i, label := range s.truth {
		if label == object && odds[i] > -judge.Lean {
			both++
		}
		if label == object || label != 0 && odds[i] > -judge.Lean {
			either++
		}
	}
	return both / either
}
