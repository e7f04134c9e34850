package classify

import (
	"math/rand/v2"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// folds is the number of groups of strokes, each of which is left out once.
const folds = 4

// A problem is one label against the rest. The weights of each side add up to one half.
type problem struct {
	columns          table
	targets, weights []float32
	curvature        float32
}

func newProblem(columns table, labels []group, label int) *problem {
	count := len(columns[0])
	p := &problem{columns: columns, targets: make([]float32, count), weights: make([]float32, count)}
	for other, g := range labels {
		share := 0.5 / float32(len(labels)-1)
		if other == label {
			share = 0.5
			vector.Fill(g.of(p.targets), 1)
		}
		vector.Fill(g.of(p.weights), share/float32(g.to-g.from))
	}
	p.curvature = largestCurvature(columns, p.weights)
	return p
}

// weigh returns the weight of the label's among some samples, and of all of them.
func (p *problem) weigh(samples []int32) (own, all float32) {
	for _, n := range samples {
		own += p.weights[n] * p.targets[n]
		all += p.weights[n]
	}
	return own, all
}

// An ensemble is a logistic regression and a forest for one label. Unlike the cascade, it knows nothing but the strokes.
type ensemble struct {
	logistic  linear
	trees     []*tree
	treeShare float32
}

// fitEnsemble trains both classifiers once without each fold, and weighs them by how well they predict what they have not seen.
func fitEnsemble(p *problem, foldOf []int, threads int) ensemble {
	const treesPerFold = 6
	var losses [folds][2]float32
	e := ensemble{trees: make([]*tree, folds*treesPerFold)}
	values := slices.Concat(p.columns...)
	parallel.Each(folds, threads, func(fold int) {
		var seen []int32
		var unseen []walker
		weights := slices.Clone(p.weights)
		for n := range weights {
			if foldOf[n] == fold {
				weights[n], unseen = 0, append(unseen, walker{pixel: int32(n)})
			} else {
				seen = append(seen, int32(n))
			}
		}
		logits, votes := make([]float32, len(weights)), make([]float32, len(weights))
		fitLogistic(p, weights).apply(logits, p.columns)
		rng := rand.New(rand.NewPCG(uint64(fold), 0))
		for k := fold; k < len(e.trees); k += folds {
			e.trees[k] = growTree(p, seen, rng)
			e.trees[k].addVotes(votes, values, unseen)
		}
		for n, target := range p.targets {
			for k, predicted := range [2]float32{sigmoid(logits[n]), votes[n] / treesPerFold} {
				losses[fold][k] += (p.weights[n] - weights[n]) * (predicted - target) * (predicted - target)
			}
		}
	})

	e.logistic = fitLogistic(p, p.weights)
	var ofLogistic, ofTrees float32
	for _, loss := range losses {
		ofLogistic, ofTrees = ofLogistic+loss[0], ofTrees+loss[1]
	}
	// Each classifier's share falls with the square of its Brier score. A small score says little, with so few strokes.
	const leastLoss = 0.03
	ratio := (ofTrees + leastLoss) / (ofLogistic + leastLoss)
	e.treeShare = 1 / (1 + ratio*ratio)
	return e
}

// logits sets a row of dst from rows of the inputs, which follow each other in values.
func (e *ensemble) logits(dst []float32, inputs [][]float32, values []float32) {
	const surest, firstTrees = 0.01, 3
	var room [tileWidth]walker
	var voteRoom [tileWidth]float32
	walkers, votes := room[:len(dst)], voteRoom[:len(dst)]
	for x := range walkers {
		walkers[x].pixel = int32(x)
	}
	for _, t := range e.trees[:firstTrees] {
		t.addVotes(votes, values, walkers)
	}

	// Where the first trees and the regression all agree, the other trees are taken to agree too.
	e.logistic.apply(dst, inputs)
	walkers = walkers[:0]
	for x, vote := range votes {
		if vote == 0 && dst[x] < -1 || vote == firstTrees && dst[x] > 1 {
			votes[x] *= float32(len(e.trees)) / firstTrees
		} else {
			walkers = append(walkers, walker{pixel: int32(x)})
		}
	}
	for _, t := range e.trees[firstTrees:] {
		t.addVotes(votes, values, walkers)
	}

	for x, logit := range dst {
		p := (1-e.treeShare)*sigmoid(logit) + e.treeShare*votes[x]/float32(len(e.trees))
		dst[x] = raster.Log((p + surest) / (1 - p + surest))
	}
}
