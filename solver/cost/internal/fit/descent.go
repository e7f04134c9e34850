package main

import (
	"math"
	"math/rand/v2"

	"scribblecut/solver/cost/internal/evidence"
	"scribblecut/solver/cost/internal/raster"
)

// A lesson is one pixel with its true label.
type lesson struct {
	views    []seenView
	lead     float32
	isObject bool
	weight   float32
}

type seenView struct {
	inputs evidence.Inputs
	lean   float32 // 2p − 1
}

// The few photos would be learnt by heart without noise on the inputs and decay of the weights.
const (
	inputNoise  = 0.12
	weightDecay = 0.05
)

const (
	learnRate   = 0.01
	batchSize   = 256
	fullBatches = 20_000
)

// rowsOf lists a trust's numbers row by row.
func rowsOf(t *evidence.Trust) (rows [][]float32) {
	for u := range t.Hidden {
		rows = append(rows, t.Hidden[u][:])
	}
	for o := range t.Output {
		rows = append(rows, t.Output[o][:])
	}
	return rows
}

// learn minimises the logistic loss by AdamW, at a rate that falls to zero.
func learn(lessons []lesson, batches int) *evidence.Trust {
	const memory, squareMemory = 0.9, 0.99
	rng := rand.New(rand.NewPCG(1, 1))
	trust, slope := new(evidence.Trust), new(evidence.Trust)
	for u := range trust.Hidden {
		for n := range trust.Hidden[u] {
			trust.Hidden[u][n] = float32(rng.NormFloat64()) / 4
		}
	}
	noise := make([]float32, 1<<16)
	for n := range noise {
		noise[n] = inputNoise * float32(rng.NormFloat64())
	}

	weights, slopes, means, squares := rowsOf(trust), rowsOf(slope), rowsOf(new(evidence.Trust)), rowsOf(new(evidence.Trust))
	for batch := range batches {
		*slope = evidence.Trust{}
		for range batchSize {
			addSlope(slope, trust, &lessons[rng.IntN(len(lessons))], noise[rng.IntN(len(noise)-2*evidence.InputCount):])
		}
		rate := learnRate * min(float32(batch+1)/100, 1-float32(batch)/float32(batches))
		for r, row := range weights {
			for n, g := range slopes[r] {
				means[r][n] += (1 - memory) * (g - means[r][n])
				squares[r][n] += (1 - squareMemory) * (g*g - squares[r][n])
				row[n] -= rate * (means[r][n]/(raster.Sqrt(squares[r][n])+1e-8) + weightDecay*row[n])
			}
		}
	}
	return trust
}

// addSlope adds the gradient of one lesson's loss.
func addSlope(slope, trust *evidence.Trust, l *lesson, noise []float32) {
	const mostViews = 2
	var inputs [mostViews]evidence.Inputs
	var units [mostViews][evidence.Units]float32
	var outputs [mostViews]evidence.Outputs
	var leads, room [mostViews]float32
	for v, seen := range l.views {
		for n, x := range seen.inputs {
			inputs[v][n] = x + noise[v*evidence.InputCount+n]
		}
		units[v] = trust.Activate(&inputs[v])
		outputs[v] = trust.Read(&units[v])
		leads[v] = outputs[v][evidence.Offset] + outputs[v][evidence.Gain]*seen.lean + (1+outputs[v][evidence.LeadChange])*l.lead
	}
	shares, lead := evidence.Shares(room[:], outputs[:len(l.views)]), float32(0)
	for v, share := range shares {
		lead += share * leads[v]
	}

	miss := float32(1 / (1 + math.Exp(-float64(lead))))
	if l.isObject {
		miss--
	}
	for v, share := range shares {
		pull := l.weight * miss * share
		back := evidence.Outputs{
			evidence.Offset: pull, evidence.Gain: pull * l.views[v].lean, evidence.LeadChange: pull * l.lead, evidence.Say: pull * (leads[v] - lead),
		}
		propagate(slope, trust, &inputs[v], &units[v], back)
	}
}

func propagate(slope, trust *evidence.Trust, inputs *evidence.Inputs, units *[evidence.Units]float32, back evidence.Outputs) {
	for o, g := range back {
		slope.Output[o][evidence.Units] += g
	}
	for u, active := range units {
		if active == 0 {
			continue
		}
		var pull float32
		for o, g := range back {
			slope.Output[o][u] += g * active
			pull += g * trust.Output[o][u]
		}
		row := &slope.Hidden[u]
		row[evidence.InputCount] += pull
		for n, x := range inputs {
			row[n] += pull * x
		}
	}
}
