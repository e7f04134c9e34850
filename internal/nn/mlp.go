// Package nn has the neural networks that the program runs, and the training of the small ones.
package nn

import (
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
)

// An MLP is a multilayer perceptron. It works on a row of examples at once: one slice for each feature.
type MLP []Layer

// A Layer has for each unit its weights and then its bias. All but the last layer are rectified.
type Layer [][]float32

// Activations hold each layer's values for a row of examples.
type Activations [][][]float32

// NewActivations returns room for rows of some length.
func (m MLP) NewActivations(length int) (a Activations) {
	for _, layer := range m {
		a = append(a, Rows(len(layer), length))
	}
	return a
}

// Forward computes count examples, and returns the last layer's rows in a.
func (m MLP) Forward(features [][]float32, count int, a Activations) [][]float32 {
	for k, layer := range m {
		floor := float32(0)
		if k == len(m)-1 {
			floor = vector.NoFloor
		}
		for n, unit := range layer {
			vector.Combine(a[k][n][:count], features, unit, unit[len(features)], floor)
		}
		features = a[k]
	}
	return features
}

// Predict is the first output for one example.
func (m MLP) Predict(features []float32) float32 {
	for k, layer := range m {
		outputs := make([]float32, len(layer))
		for n, unit := range layer {
			outputs[n] = vector.Dot(features, unit[:len(features)]) + unit[len(features)]
			if k < len(m)-1 {
				outputs[n] = max(outputs[n], 0)
			}
		}
		features = outputs
	}
	return features[0]
}

// PredictAll fills dst with the first output for whole planes of features.
func (m MLP) PredictAll(dst []float32, features [][]float32, threads int) {
	const stretch = 256
	parallel.Rows((len(dst)+stretch-1)/stretch, threads, func(from, to int) {
		a, part := m.NewActivations(stretch), make([][]float32, len(features))
		for at := from * stretch; at < min(to*stretch, len(dst)); at += stretch {
			for k, feature := range features {
				part[k] = feature[at:]
			}
			copy(dst[at:], m.Forward(part, min(stretch, len(dst)-at), a)[0])
		}
	})
}

// Rows returns so many rows of zeros.
func Rows(count, length int) [][]float32 {
	return slices.Collect(slices.Chunk(plane.New(count*length), length))
}
