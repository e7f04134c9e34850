package evidence

import (
	"scribblecut/internal/nn"
)

// The outputs, for a region and a view, of the MLP that says how far to trust a prior.
const (
	Offset       = iota // added to the label's margin
	Gain                // of the belief, from −1 to 1, in that margin
	MarginChange        // the share by which the strokes' own margin grows or shrinks
	LogWeight           // of the view among several
	OutputCount
)

// A PriorTerm gives the label's margin at a pixel: Base, plus for each view its Gain times 2p − 1.
type PriorTerm struct {
	Base  Values
	Gains []Values
}

// Margins returns the strokes' margin as the MLP takes it.
func (c Case) Margins(regions int) Values {
	return make(Values, regions).each(func(k int, _ float32) float32 { return c.margin(k) })
}

// WeighViews weighs the views of one label against the strokes. Inputs has those of each view.
func WeighViews(trust nn.MLP, inputs []Inputs, margins Values) PriorTerm {
	const noSay = 30
	var outputs [][][]float32
	var logWeights []Values
	for v, features := range inputs {
		outputs = append(outputs, trust.Forward(features, len(margins), trust.NewActivations(len(margins))))
		// A close-up has no say beyond its area, which need not hold the whole object.
		logWeights = append(logWeights, Values(outputs[v][LogWeight]).each(func(k int, weight float32) float32 {
			return weight + noSay*features[outsideAreaInput][k]
		}))
	}

	term := PriorTerm{Base: make(Values, len(margins)), Gains: Probabilities(logWeights, 1)}
	for v, out := range outputs {
		for k, share := range term.Gains[v] {
			term.Base[k] += share * (out[Offset][k] + (1+out[MarginChange][k])*margins[k])
			term.Gains[v][k] = share * out[Gain][k]
		}
	}
	return term
}
