package main

import (
	"math"
	"slices"

	"scribblecut/solver/cost/internal/evidence"
)

const (
	corrections = 5
	dabRadius   = 8 // image pixels
)

// correct makes the training strokes, one dab a round.
func (p *photo) correct(weights evidence.Weights) {
	p.rounds = p.rounds[:1]
	for round := range corrections {
		best, labels := winners(p.Weigh(p.clues(round), weights)), make([]uint8, len(p.Owner))
		for i, region := range p.Owner {
			labels[i] = best[region]
		}
		p.rounds = append(p.rounds, p.dabbed(labels, p.rounds[round]))
	}
}

func (p *photo) dabbed(labels, strokes []uint8) []uint8 {
	return dab(p.truth, labels, strokes, p.Width, dabRadius*p.scale)
}

// dab returns the strokes with a dab of the true label at the point deepest inside an error.
func dab(truth, labels, strokes []uint8, width int, radius float64) []uint8 {
	depth := errorDepth(truth, labels, strokes, width)
	deepest := slices.Index(depth, slices.Max(depth))
	radius = min(radius, depth[deepest])
	strokes = slices.Clone(strokes)
	reach := int(radius+1) * width
	for i := max(deepest-reach, 0); i < min(deepest+reach, len(strokes)); i++ {
		if math.Hypot(float64(i%width-deepest%width), float64(i/width-deepest/width)) < radius {
			strokes[i] = truth[deepest]
		}
	}
	return strokes
}

// errorDepth is the chamfer distance from each wrong pixel to the rim of its error.
func errorDepth(truth, labels, strokes []uint8, width int) []float64 {
	depth := make([]float64, len(truth))
	for i, label := range truth {
		if label != 0 && labels[i] != label && strokes[i] != label {
			depth[i] = math.Inf(1)
		}
	}
	relax := func(i, direction int) {
		if depth[i] == 0 {
			return
		}
		for n, offset := range [4]int{1, width, width - 1, width + 1} {
			step := [4]float64{1, 1, math.Sqrt2, math.Sqrt2}[n]
			j := i + direction*offset
			if j >= 0 && j < len(depth) && (i+1)%width > 1 && truth[j] == truth[i] {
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
