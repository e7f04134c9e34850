package evidence

import (
	"slices"

	"scribblecut/solver/cost/internal/raster"
)

// Units is the size of Trust's hidden layer.
const Units = 32

// The outputs of Trust for a region and a view.
const (
	Offset     = iota // added to the label's lead
	Gain              // of the belief, from −1 to 1, in that lead
	LeadChange        // the share by which the strokes' own lead grows or shrinks
	Say               // the logarithm of the view's weight among several
	outputCount
)

// Outputs are indexed by the constants above.
type Outputs [outputCount]float32

// Trust is a small network that says how far to believe a prior in a region.
// The last number of each row is its bias. With all zeros it ignores the prior.
type Trust struct {
	Hidden [Units][InputCount + 1]float32
	Output [outputCount][Units + 1]float32
}

// Activate returns the hidden layer.
func (t *Trust) Activate(in *Inputs) (units [Units]float32) {
	for u := range units {
		row := &t.Hidden[u]
		sum := row[InputCount]
		for n, x := range in {
			sum += row[n] * x
		}
		units[u] = max(sum, 0)
	}
	return units
}

// Read returns the outputs for a hidden layer.
func (t *Trust) Read(units *[Units]float32) (out Outputs) {
	for o := range out {
		row := &t.Output[o]
		out[o] = row[Units]
		for u, x := range units {
			out[o] += row[u] * x
		}
	}
	return out
}

// Shares returns each view's weight, in dst's memory.
func Shares(dst []float32, outputs []Outputs) []float32 {
	best, total := outputs[0][Say], float32(0)
	for _, out := range outputs {
		best = max(best, out[Say])
	}
	dst = dst[:0]
	for _, out := range outputs {
		dst = append(dst, raster.Decay(best-out[Say]))
		total += dst[len(dst)-1]
	}
	for v := range dst {
		dst[v] /= total
	}
	return dst
}

// A Verdict gives the label's lead at a pixel: Base, plus for each view its Gain times 2p − 1.
type Verdict struct {
	Base  Values
	Gains []Values
}

// Leads returns the strokes' lead as Trust takes it.
func (c Case) Leads(regions int) Values {
	return make(Values, regions).each(func(k int, _ float32) float32 { return c.lead(k) })
}

// Judge weighs the views of one label against the strokes. Inputs has those of each view.
func (t *Trust) Judge(inputs [][]Inputs, leads Values) Verdict {
	verdict := Verdict{Base: make(Values, len(leads))}
	for range inputs {
		verdict.Gains = append(verdict.Gains, slices.Clone(verdict.Base))
	}
	outputs := make([]Outputs, len(inputs))
	var shares []float32
	for k, lead := range leads {
		for v := range inputs {
			units := t.Activate(&inputs[v][k])
			outputs[v] = t.Read(&units)
		}
		shares = Shares(shares, outputs)
		for v, out := range outputs {
			verdict.Base[k] += shares[v] * (out[Offset] + (1+out[LeadChange])*lead)
			verdict.Gains[v][k] = shares[v] * out[Gain]
		}
	}
	return verdict
}
