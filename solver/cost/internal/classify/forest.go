package classify

import (
	"math"
	"math/rand/v2"
	"slices"
)

const treeDepth, splitTries = 7, 16

// A tree is an extremely randomised one (Geurts et al. 2006). Node k has the children 2k and 2k+1, and every path has the
// full depth, so that many pixels go down it together without a branch.
type tree struct {
	splits [1 << treeDepth]split
	leaves [1 << treeDepth]float32 // the share of the label among the samples there
}

type split struct {
	feature   int32
	threshold float32
}

// growTree learns from some of a problem's samples.
func growTree(p *problem, samples []int32, rng *rand.Rand) *tree {
	t := new(tree)
	var grow func(node int, samples []int32)
	grow = func(node int, samples []int32) {
		own, all := p.weigh(samples)
		best, found := split{}, false
		if node < len(t.splits) && own > 0 && own < all {
			best, found = bestSplit(p, samples, own, all, rng)
		}
		if !found {
			t.fill(node, own/all)
			return
		}
		t.splits[node] = best
		values, left := p.columns[best.feature], 0
		for k, n := range samples {
			if values[n] <= best.threshold {
				samples[k], samples[left] = samples[left], n
				left++
			}
		}
		grow(2*node, samples[:left])
		grow(2*node+1, samples[left:])
	}
	grow(1, slices.Clone(samples))
	return t
}

// fill gives all leaves below a node one value.
func (t *tree) fill(node int, share float32) {
	if node >= len(t.splits) {
		t.leaves[node-len(t.splits)] = share
		return
	}
	t.fill(2*node, share)
	t.fill(2*node+1, share)
}

// bestSplit tries a random threshold on each of a few random features, and keeps the one with the least Gini impurity.
func bestSplit(p *problem, samples []int32, own, all float32, rng *rand.Rand) (best split, found bool) {
	least := float32(math.MaxFloat32)
	for range splitTries {
		feature := rng.IntN(len(p.columns))
		values := p.columns[feature]
		low, high := values[samples[rng.IntN(len(samples))]], values[samples[rng.IntN(len(samples))]]
		threshold := low + rng.Float32()*(high-low)

		var ownLeft, left float32
		for _, n := range samples {
			weight := p.weights[n] * float32(1-math.Float32bits(threshold-values[n])>>31)
			left += weight
			ownLeft += weight * p.targets[n]
		}
		const rounding = 1e-5
		ownRight, right := own-ownLeft, all-left
		impurity := ownLeft*(left-ownLeft)/left + ownRight*(right-ownRight)/right
		if min(left, right) > rounding && impurity < least {
			least, best, found = impurity, split{int32(feature), threshold}, true
		}
	}
	return best, found
}

// A walker is a pixel on its way down a tree.
type walker struct{ pixel, node int32 }

// addVotes adds the tree's share to some pixels' votes. Their inputs are rows as long as votes, one after the other in values.
func (t *tree) addVotes(votes, values []float32, walkers []walker) {
	for k := range walkers {
		walkers[k].node = 1
	}
	for range treeDepth {
		for k, w := range walkers {
			s := t.splits[w.node&(1<<treeDepth-1)]
			above := math.Float32bits(s.threshold-values[int(s.feature)*len(votes)+int(w.pixel)]) >> 31
			walkers[k].node = 2*w.node + int32(above)
		}
	}
	for _, w := range walkers {
		votes[w.pixel] += t.leaves[w.node&(1<<treeDepth-1)]
	}
}
