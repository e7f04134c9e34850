package nn

import (
	"math"
	"math/rand/v2"
	"slices"

	"scribblecut/internal/vector"
)

// Batch is the number of examples in a step of training.
const Batch = 256

// A Plan is the shape of an MLP, and how it is trained.
type Plan struct {
	Inputs int
	Units  []int // of each layer
	Steps  int
	Ridge  float32 // how much large weights cost, where examples are few
}

// A Problem supplies the batches of a training, and their loss.
type Problem interface {
	// Draw fills a row of Batch values for each feature.
	Draw(features [][]float32, rng *rand.Rand)

	// Differentiate replaces the outputs for that batch by the loss's derivatives by them.
	Differentiate(outputs [][]float32)
}

func (p Plan) zeros() (m MLP) {
	inputs := p.Inputs
	for _, count := range p.Units {
		m = append(m, Rows(count, inputs+1))
		inputs = count
	}
	return m
}

// Train minimises a problem's loss by AdamW, with a warm-up and then a rate that falls to zero. It is seeded.
func (p Plan) Train(problem Problem) MLP {
	const fastestRate, warmUpSteps = 0.004, 500
	rng := rand.New(rand.NewPCG(3, 3))
	m, gradient, momentum, square := p.zeros(), p.zeros(), p.zeros(), p.zeros()
	for _, unit := range slices.Concat(m...) {
		for k := range unit[1:] {
			unit[k] = float32(rng.NormFloat64() * math.Sqrt(2/float64(len(unit)))) // He's initialisation
		}
	}

	features, a, slopes := Rows(p.Inputs, Batch), m.NewActivations(Batch), m.NewActivations(Batch)
	for step := range p.Steps {
		problem.Draw(features, rng)
		problem.Differentiate(m.Forward(features, Batch, a))
		m.backward(gradient, features, a, slopes)

		rate := fastestRate * min(float32(step+1)/warmUpSteps, 1-float32(step)/float32(p.Steps))
		for k, layer := range m {
			for n, unit := range layer {
				vector.Mix(gradient[k][n][:len(unit)-1], gradient[k][n], unit, 1, p.Ridge)
				adamW(unit, gradient[k][n], momentum[k][n], square[k][n], rate)
			}
		}
	}
	return m
}

// backward is backpropagation. The last layer of a holds the loss's derivatives, and room is overwritten.
func (m MLP) backward(gradient MLP, features [][]float32, a, room Activations) {
	inputs := append(Activations{features}, a...)
	slopes, ones, alive := a[len(a)-1], slices.Repeat([]float32{1}, Batch), make([]float32, Batch)
	for k, layer := range slices.Backward(m) {
		for n, slope := range slopes {
			for i, input := range inputs[k] {
				gradient[k][n][i] = vector.Dot(slope, input) / Batch
			}
			gradient[k][n][len(inputs[k])] = vector.Dot(slope, ones) / Batch
		}
		if k == 0 {
			return
		}
		weights := make([]float32, len(layer))
		for i, slope := range room[k-1] {
			for n, unit := range layer {
				weights[n] = unit[i]
			}
			vector.Combine(slope, slopes, weights, 0, vector.NoFloor)
			vector.Scale(alive, inputs[k][i], 1e20, 0) // with the next line, 1 where the unit is active
			vector.Min(alive, alive, ones)
			vector.Mul(slope, slope, alive)
		}
		slopes = room[k-1]
	}
}

func adamW(weights, gradient, momentum, square []float32, rate float32) {
	const decay = 0.04
	for i, g := range gradient {
		g += 1e-12 // keeps a dead unit's sums from becoming slow denormals
		momentum[i] += 0.1 * (g - momentum[i])
		square[i] += 0.005 * (g*g - square[i])
		weights[i] -= rate * (momentum[i]/float32(math.Sqrt(float64(square[i]))+1e-8) + decay*weights[i])
	}
}

// Sigmoid turns log-odds into a probability.
func Sigmoid(odds float32) float32 { return float32(1 / (1 + math.Exp(-float64(odds)))) }

// An Example is one case for a classifier.
type Example struct {
	Features []float32
	Target   bool
	Weight   float32
}

// With returns the example with the features at an index.
func (e Example) With(features [][]float32, i int) Example {
	e.Features = make([]float32, len(features))
	for k, feature := range features {
		e.Features[k] = feature[i]
	}
	return e
}

// Classification is the Problem of weighted cross-entropy on some examples.
type Classification struct {
	Examples []Example
	drawn    [Batch]Example
}

// Draw implements Problem.
func (c *Classification) Draw(features [][]float32, rng *rand.Rand) {
	for x := range c.drawn {
		c.drawn[x] = c.Examples[rng.IntN(len(c.Examples))]
	}
	for x, e := range c.drawn {
		for k, value := range e.Features {
			features[k][x] = value
		}
	}
}

// Differentiate implements Problem.
func (c *Classification) Differentiate(outputs [][]float32) {
	for x, e := range c.drawn {
		slope := Sigmoid(outputs[0][x])
		if e.Target {
			slope--
		}
		outputs[0][x] = slope * e.Weight
	}
}
