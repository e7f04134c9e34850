package judge

import (
	"math"
	"math/rand/v2"
	"slices"

	"scribblecut/internal/vector"
)

const (
	batch       = 256
	fastestRate = 0.004
	decay       = 0.04
)

func (p Plan) zeroJudge(inputs int) (judge Judge) {
	for _, count := range p.Units {
		judge = append(judge, Rows(count, inputs+1))
		inputs = count
	}
	return judge
}

// train minimises the weighted cross-entropy with AdamW.
func (p Plan) train(examples []Example, inputs int) Judge {
	rng := rand.New(rand.NewPCG(3, 3))
	judge, gradient, momentum, square := p.zeroJudge(inputs), p.zeroJudge(inputs), p.zeroJudge(inputs), p.zeroJudge(inputs)
	for _, unit := range slices.Concat(judge...) {
		for k := range unit[1:] {
			unit[k] = float32(rng.NormFloat64() * math.Sqrt(2/float64(len(unit))))
		}
	}

	cues, work, slack := Rows(inputs, batch), judge.NewWork(batch), make([]float32, batch)
	chosen := make([]Example, batch)
	for step := range p.Steps {
		for x := range chosen {
			chosen[x] = examples[rng.IntN(len(examples))]
		}
		for x := range chosen {
			for k, cue := range chosen[x].Cues {
				cues[k][x] = cue
			}
		}
		judge.Apply(slack, cues, work)
		for x, odds := range slack {
			slack[x] = float32(1 / (1 + math.Exp(-float64(odds))))
			if chosen[x].Target {
				slack[x]--
			}
			slack[x] *= chosen[x].Weight
		}
		backward(gradient, judge, append([][][]float32{cues}, work...), slack)

		rate := fastestRate * min(float32(step+1)/500, 1-float32(step)/float32(p.Steps))
		for k, layer := range judge {
			for n, unit := range layer {
				vector.Mix(gradient[k][n][:len(unit)-1], gradient[k][n], unit, 1, p.Ridge)
				adam(unit, gradient[k][n], momentum[k][n], square[k][n], rate)
			}
		}
	}
	return judge
}

// backward finds the gradient from each layer's inputs and the slope of the loss at the output.
func backward(gradient, judge Judge, inputs [][][]float32, slack []float32) {
	slopes, ones := [][]float32{slack}, slices.Repeat([]float32{1}, batch)
	for k, layer := range slices.Backward(judge) {
		for n, slope := range slopes {
			for i, input := range append(slices.Clone(inputs[k]), ones) {
				gradient[k][n][i] = vector.Dot(slope, input) / batch
			}
		}
		if k == 0 {
			return
		}
		earlier, weights, alive := Rows(len(inputs[k]), batch), make([]float32, len(layer)), make([]float32, batch)
		for i, slope := range earlier {
			for n, unit := range layer {
				weights[n] = unit[i]
			}
			vector.Combine(slope, slopes, weights, 0, vector.NoFloor)
			vector.Scale(alive, inputs[k][i], 1e20, 0)
			vector.Min(alive, alive, ones)
			vector.Mul(slope, slope, alive)
		}
		slopes = earlier
	}
}

func adam(weights, gradient, momentum, square []float32, rate float32) {
	for i, g := range gradient {
		g += 1e-12 // keeps a dead unit's sums from becoming slow denormals
		momentum[i] += 0.1 * (g - momentum[i])
		square[i] += 0.005 * (g*g - square[i])
		weights[i] -= rate * (momentum[i]/float32(math.Sqrt(float64(square[i]))+1e-8) + decay*weights[i])
	}
}
