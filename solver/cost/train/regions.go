package main

import (
	"fmt"
	"maps"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/evidence"
)

// fitRegions finds the weights of the region features for each task.
func fitRegions(data string) string {
	source := "// Fitted holds the weights for each Kind.\nvar Fitted = [...]Weights{\n"
	for kind, task := range []struct{ name, set string }{{"Object", "two-label"}, {"Parts", "multi-label"}, {"Boxed", "two-label"}} {
		photos := photosOf(readSet(data, task.set), evidence.Kind(kind))
		for range 2 {
			weights := regressRounds(photos)
			parallel.Each(len(photos), 0, func(n int) { photos[n].correct(weights) })
		}
		fit := func(seen func(int) bool) evidence.Weights { return regressRounds(chosen(photos, seen)) }
		weights := crossValidate(len(photos), fit, func(weights evidence.Weights, n int) map[string]float64 {
			p := photos[n]
			return map[string]float64{task.name + ", by region": p.accuracy(winners(p.Weigh(p.features(0), weights)))}
		})

		source += task.name + ": {\n"
		for _, id := range slices.Sorted(maps.Keys(weights)) {
			source += fmt.Sprintf("%s: %.3f,\n", id, weights[id])
		}
		source += "},\n"
	}
	return source + "}\n"
}

func chosen[T any](all []T, seen func(n int) bool) (some []T) {
	for n, one := range all {
		if seen(n) {
			some = append(some, one)
		}
	}
	return some
}

// regressRounds fits the first round's weights, then the second's. The first strokes matter most.
func regressRounds(photos []*photo) evidence.Weights {
	var examples []example
	for _, p := range photos {
		for round, importance := range []float64{4, 1, 1, 0, 0, 1}[:len(p.rounds)] {
			if importance > 0 {
				examples = append(examples, example{p, p.features(round), importance})
			}
		}
	}
	weights := evidence.Weights{}
	regress(examples, weights)
	for n, e := range examples {
		examples[n].features = e.SecondRound(e.features, weights)
	}
	regress(examples, weights)
	return weights
}
