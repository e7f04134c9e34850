package main

import (
	"context"
	"image"
	"math/rand/v2"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/nn"
	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/evidence"
)

// views is how many a pixel has in training: the whole photo and a close-up. One that is missing repeats the other.
const views = 2

// A priorExample is one pixel with its true label.
type priorExample struct {
	inputs   [views][evidence.InputCount]float32
	lean     [views]float32 // 2p − 1
	margin   float32
	isObject bool
	weight   float32
}

// priorProblem is the logistic loss of evidence.WeighViews. Each example takes a column of the batch for each view.
type priorProblem struct {
	examples []priorExample
	drawn    [nn.Batch / views]*priorExample
}

func (p *priorProblem) Draw(features [][]float32, rng *rand.Rand) {
	const noise = 0.4 // the width of uniform noise, without which the few photos would be learnt by heart
	for x := range p.drawn {
		p.drawn[x] = &p.examples[rng.IntN(len(p.examples))]
		for v, inputs := range p.drawn[x].inputs {
			for k, value := range inputs {
				features[k][views*x+v] = value + noise*(rng.Float32()-0.5)
			}
		}
	}
}

func (p *priorProblem) Differentiate(out [][]float32) {
	for x, e := range p.drawn {
		first := nn.Sigmoid(out[evidence.LogWeight][views*x] - out[evidence.LogWeight][views*x+1])
		shares, margins := [views]float32{first, 1 - first}, [views]float32{}
		for v := range margins {
			at := views*x + v
			margins[v] = out[evidence.Offset][at] + out[evidence.Gain][at]*e.lean[v] + (1+out[evidence.MarginChange][at])*e.margin
		}
		margin := shares[0]*margins[0] + shares[1]*margins[1]
		miss := nn.Sigmoid(margin)
		if e.isObject {
			miss--
		}
		for v, share := range shares {
			at, slope := views*x+v, e.weight*miss*share
			out[evidence.Offset][at], out[evidence.Gain][at] = slope, slope*e.lean[v]
			out[evidence.MarginChange][at], out[evidence.LogWeight][at] = slope*e.margin, slope*(margins[v]-margin)
		}
	}
}

// fitPriors trains the MLP that says how far to trust a prior.
func fitPriors(data string) string {
	const steps = 40_000
	set := readSet(data, "two-label")
	stroked, boxed := photosOf(set, evidence.Object), photosOf(set, evidence.Boxed)
	trials := make([][]trial, len(set))
	parallel.Each(len(trials), 0, func(n int) { trials[n] = trialsOf(stroked[n], boxed[n], seeded(n, 1)) })
	train := func(examples [][]priorExample, steps int) nn.MLP {
		plan := nn.Plan{Inputs: evidence.InputCount, Units: []int{32, evidence.OutputCount}, Steps: steps}
		return plan.Train(&priorProblem{examples: slices.Concat(examples...)})
	}

	// A rough first model makes the errors that the simulated dabs correct.
	examples := playAll(trials, train(playAll(trials, nil), steps/10))
	fit := func(seen func(int) bool) []nn.MLP { return []nn.MLP{train(chosen(examples, seen), steps)} }
	return declare("FittedTrust", crossValidate(len(set), fit, func(trust []nn.MLP, n int) map[string]float64 {
		evidence.FittedTrust = trust
		return scoreWithPrior(set[n])
	}))
}

func playAll(trials [][]trial, trust nn.MLP) [][]priorExample {
	examples := make([][]priorExample, len(trials))
	parallel.Each(len(trials), 0, func(n int) {
		rng := seeded(n, 2)
		for _, t := range trials[n] {
			examples[n] = append(examples[n], t.play(trust, rng)...)
		}
	})
	return examples
}

// scoreWithPrior segments a photo as the program does.
func scoreWithPrior(l labelled) map[string]float64 {
	belief := l.plane("priors")
	grey := image.NewGray(image.Rect(0, 0, belief.Width(), belief.Height()))
	for i, v := range belief.Values {
		grey.Pix[i] = uint8(v)
	}
	l.Prior = document.NewSoftPrior(map[uint8]*document.Plane{object: document.NewPlane(grey)})
	boxed := l.State
	boxed.Scribbles = document.NewScribbles(l.Source.Width, l.Source.Height, nil)
	boxed.Box = boxAround(l.truth, l.Grid(), boxMargin)

	scores := map[string]float64{}
	for name, state := range map[string]document.State{"IoU from strokes and a prior": l.State, "IoU from a box and a prior": boxed} {
		labels := must(segment.Run(context.Background(), state, 0)).Labels()
		scores[name] = iou(l.truth, func(i int) bool { return labels[i] == object })
	}
	return scores
}
