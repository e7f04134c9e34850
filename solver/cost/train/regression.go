package main

import (
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/evidence"
)

// An example is a photo with one round's features.
type example struct {
	*photo
	features   []evidence.Feature
	importance float64
}

// pixelWeights makes small objects count nearly as much as large ones, as IoU and Dice do.
func (e example) pixelWeights() []float64 {
	weights := make([]float64, len(e.counts))
	for l := range weights {
		counts, share := e.counts[0], 1.0
		if e.kind == evidence.Parts {
			counts, share = e.counts[l], 1/float64(len(weights))
		}
		area := 500.0
		for _, count := range counts {
			area += float64(count)
		}
		weights[l] = e.importance * share / math.Sqrt(area*20_000)
	}
	return weights
}

// slopes returns the gradient and the negative Hessian of the log-likelihood.
func (e example) slopes(weights evidence.Weights) (*mat.VecDense, *mat.SymDense) {
	n := len(e.features)
	gradient, curvature := make([]float64, n), make([]float64, n*n)
	beliefs, perPixel := evidence.Probabilities(weights.Sum(e.features), 1), e.pixelWeights()
	value := func(feature, label, region int) float64 {
		values := e.features[feature].Labels[label]
		if values != nil {
			return float64(values[region])
		}
		return 0
	}
	mean, deviation := make([]float64, n), make([]float64, n)
	for k := range e.Regions {
		clear(mean)
		total := 0.0
		for l := range beliefs {
			total += perPixel[l] * float64(e.counts[l][k])
			for c := range n {
				mean[c] += float64(beliefs[l][k]) * value(c, l, k)
			}
		}
		for l := range beliefs {
			for c := range n {
				deviation[c] = value(c, l, k) - mean[c]
				gradient[c] += perPixel[l] * float64(e.counts[l][k]) * deviation[c]
				scaled := total * float64(beliefs[l][k]) * deviation[c]
				for d, other := range deviation[:c+1] {
					curvature[d*n+c] += scaled * other
				}
			}
		}
	}
	return mat.NewVecDense(n, gradient), mat.NewSymDense(n, curvature)
}

// regress fits the examples' features by ridge softmax regression, with Newton's method.
func regress(examples []example, weights evidence.Weights) {
	const ridge, steps = 0.15, 9
	features := examples[0].features
	for range steps {
		gradients, curvatures := make([]*mat.VecDense, len(examples)), make([]*mat.SymDense, len(examples))
		parallel.Each(len(examples), 0, func(n int) { gradients[n], curvatures[n] = examples[n].slopes(weights) })
		gradient, curvature := mat.NewVecDense(len(features), nil), mat.NewSymDense(len(features), nil)
		for c, feature := range features {
			gradient.SetVec(c, -ridge*float64(weights[feature.ID]))
			curvature.SetSym(c, c, ridge)
		}
		for n := range examples {
			gradient.AddVec(gradient, gradients[n])
			curvature.AddSym(curvature, curvatures[n])
		}
		var step mat.VecDense
		if err := step.SolveVec(curvature, gradient); err != nil {
			log.Fatal(err)
		}
		for c, feature := range features {
			weights[feature.ID] += float32(step.AtVec(c))
		}
	}
}
