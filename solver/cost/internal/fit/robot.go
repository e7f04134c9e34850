package main

import (
	"math"
	"slices"

	"scribblecut/solver/cost/internal/evidence"
)

const corrections = 5

// correct makes the training strokes: each round adds a dab of the true label
// at the point deepest inside an error.
func (p *photo) correct(weights evidence.Weights) {
	const dabRadius = 8
	width := p.Colour.Width
	p.rounds = p.rounds[:1]
	for round := range corrections {
		depth := p.errorDepth(winners(p.Weigh(p.clues(round), weights)), p.rounds[round])
		deepest := slices.Index(depth, slices.Max(depth))
		strokes, radius := slices.Clone(p.rounds[round]), min(dabRadius*p.scale, depth[deepest])
		for i := range strokes {
			if math.Hypot(float64(i%width-deepest%width), float64(i/width-deepest/width)) < radius {
				strokes[i] = p.truth[deepest]
			}
		}
		p.rounds = append(p.rounds, strokes)
	}
}

// errorDepth is the chamfer distance from each wrong pixel to the rim of its error.
func (p *photo) errorDepth(labels, strokes []uint8) []float64 {
	width, depth := p.Colour.Width, make([]float64, len(p.truth))
	for i, label := range p.truth {
		if label != 0 && labels[p.Owner[i]] != label && strokes[i] != label {
			depth[i] = math.Inf(1)
		}
	}
	relax := func(i, direction int) {
		for n, offset := range [4]int{1, width, width - 1, width + 1} {
			step := [4]float64{1, 1, math.Sqrt2, math.Sqrt2}[n]
			j := i + direction*offset
			if j >= 0 && j < len(depth) && (i+1)%width > 1 && p.truth[j] == p.truth[i] {
				step += depth[j]
			}
			depth[i] = min(depth[i], step)
		}
	}
	for i := range depth {
		relax(i, -1)
	}
	for i := range slices.Backward(depth) {
		relax(i, 1)
	}
	return depth
}
