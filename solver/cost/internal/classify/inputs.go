package classify

import (
	"math"
	"slices"

	"scribblecut/internal/nn"
	"scribblecut/internal/vector"
)

// An input of the ensemble is a feature, or the difference of two, standardised over the whole picture.
type input struct {
	feature, less int // less is −1 for none
	gain, bias    float32
}

func (in input) of(sample []float32) float32 {
	value := sample[in.feature]
	if in.less >= 0 {
		value -= sample[in.less]
	}
	return in.gain*value + in.bias
}

// fill computes a row of it, from rows of the features.
func (in input) fill(dst []float32, features [][]float32) {
	if in.less < 0 {
		vector.Scale(dst, features[in.feature], in.gain, in.bias)
		return
	}
	vector.Combine(dst, [][]float32{features[in.feature], features[in.less]}, []float32{in.gain, -in.gain}, in.bias, vector.NoFloor)
}

// candidateInputs are the first so many features, and contrasts: of a pixel with its surroundings, and of one channel with the next.
func (p *Picture) candidateInputs(features int) (inputs []input) {
	const scales = 5 // with which each channel's bank starts
	each := len(p.kinds())
	for f := range features {
		if f >= p.bankFeatures() || p.kinds()[f%each] != slant {
			inputs = append(inputs, input{feature: f, less: -1})
		}
	}
	for channel := range p.channels {
		for scale := range scales {
			f := channel*each + scale
			if scale < scales-1 {
				inputs = append(inputs, input{feature: f, less: channel*each + scales - 1})
			}
			if channel > 0 && scale%2 == 1 {
				inputs = append(inputs, input{feature: f, less: f - each})
			}
		}
	}

	values := make([]float32, len(p.surveyed))
	for k, in := range inputs {
		const leastVariance = 1e-7
		in.gain = 1
		for n, sample := range p.surveyed {
			values[n] = in.of(sample)
		}
		mean, variance := meanAndVariance(values)
		inputs[k].gain = float32(1 / math.Sqrt(float64(variance+leastVariance)))
		inputs[k].bias = -mean * inputs[k].gain
	}
	return inputs
}

// chooseInputs returns a constant, and then those candidates that tell the labels apart best.
func (p *Picture) chooseInputs(samples [][]float32, labels []group, features int) (inputs []input) {
	const mostInputs, varianceFloor = 96, 0.01
	candidates := p.candidateInputs(features)
	inputs = []input{{less: -1, bias: 1}}
	for _, k := range bestFeatures(tabulated(candidates, samples), labels, mostInputs, varianceFloor, func(int) bool { return false }) {
		inputs = append(inputs, candidates[k])
	}
	return slices.Clip(inputs)
}

// tabulated returns each input's values, in rows that follow each other in memory.
func tabulated(inputs []input, samples [][]float32) table {
	columns := nn.Rows(len(inputs), len(samples))
	for n, sample := range samples {
		for k, in := range inputs {
			columns[k][n] = in.of(sample)
		}
	}
	return columns
}
