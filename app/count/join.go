package count

import (
	"container/heap"
	"maps"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
)

// A MergeRule gives the log-odds that two pieces that touch are one object. Each is named by the index of a pixel in it.
type MergeRule func(features []float32, first, second int) float32

// MergeRuleOf asks an MLP.
func MergeRuleOf(j nn.MLP) MergeRule {
	return func(features []float32, _, _ int) float32 { return j.Predict(features) }
}

// A joiner puts a region's basins together, the likeliest pair first, for as long as one is more likely than not.
type joiner struct {
	*heightMap
	ndimage.Basins
	radius float64
	merge  MergeRule

	pieces    map[int32]*piece // by local maximum
	contacts  map[int32]map[int32]*sums
	proposals proposals
}

// A proposal is what the merge rule said of a pair.
type proposal struct {
	odds  float32
	peaks [2]int32
	basis basis
}

// A basis is the areas of two pieces at their last review, and the length of their contact. A proposal holds while it is the same.
type basis [3]float64

func (j *joiner) basisOf(a, b int32) basis {
	return basis{j.pieces[a].reviewed, j.pieces[b].reviewed, j.contacts[a][b].count}
}

type proposals []proposal

func (p proposals) Len() int           { return len(p) }
func (p proposals) Less(a, b int) bool { return p[a].odds > p[b].odds }
func (p proposals) Swap(a, b int)      { p[a], p[b] = p[b], p[a] }
func (p *proposals) Push(x any)        { *p = append(*p, x.(proposal)) }

func (p *proposals) Pop() any {
	last := (*p)[len(*p)-1]
	*p = (*p)[:len(*p)-1]
	return last
}

func (j *joiner) run(depths []float32, t texture) {
	j.measurePieces(depths, t)
	for _, a := range slices.Sorted(maps.Keys(j.contacts)) {
		for _, b := range slices.Sorted(maps.Keys(j.contacts[a])) {
			if a < b {
				j.propose(a, b)
			}
		}
	}
	for len(j.proposals) > 0 {
		p := heap.Pop(&j.proposals).(proposal)
		a, b := p.peaks[0], p.peaks[1]
		if j.contacts[a][b] != nil && j.basisOf(a, b) == p.basis {
			j.join(a, b)
		}
	}
}

// measurePieces measures the basins and their contacts.
func (j *joiner) measurePieces(depths []float32, t texture) {
	j.pieces, j.contacts = map[int32]*piece{}, map[int32]map[int32]*sums{}
	sumsAt := func(i int) sums {
		return sums{1, float64(t.level[i]), float64(t.slope[i]), float64(t.valley[i]), float64(depths[i]), float64(j.heights[i])}
	}
	width, height := j.box.Size[0], j.box.Size[1]
	for i, inside := range j.inside {
		if !inside {
			continue
		}
		column, row, own := i%width, i/width, j.Peak(int32(i))
		x, y := float64(column), float64(row)
		pixel := piece{sums: sumsAt(i), x: x, y: y, xx: x * x, yy: y * y, xy: x * y}
		// At the image's border, a pixel is its own neighbour.
		for _, k := range [4]int{i - min(column, 1), i + min(width-1-column, 1), i - min(row, 1)*width, i + min(height-1-row, 1)*width} {
			if !j.inside[k] {
				pixel.rim = 1
			} else if k > i && j.Peak(int32(k)) != own {
				j.touch(own, j.Peak(int32(k)), between(pixel.sums, sumsAt(k)))
			}
		}
		if j.pieces[own] == nil {
			j.pieces[own] = &piece{sums: sums{highest: pixel.highest}} // heights can be below 0
		}
		j.pieces[own].join(&pixel)
	}
}

// between takes from two pixels whatever speaks more for a boundary.
func between(a, b sums) sums {
	return sums{
		count: 1, level: min(a.level, b.level), slope: max(a.slope, b.slope), valley: max(a.valley, b.valley),
		deepest: min(a.deepest, b.deepest), highest: min(a.highest, b.highest),
	}
}

func (j *joiner) touch(a, b int32, more sums) {
	if j.contacts[a][b] != nil {
		j.contacts[a][b].add(more)
		return
	}
	for _, ends := range [2][2]int32{{a, b}, {b, a}} {
		if j.contacts[ends[0]] == nil {
			j.contacts[ends[0]] = map[int32]*sums{}
		}
		j.contacts[ends[0]][ends[1]] = &more
	}
}

func (j *joiner) propose(a, b int32) {
	const barely = 1e-6
	first, second := j.pieces[a], j.pieces[b]
	odds := j.merge(featuresOf(first, second, *j.contacts[a][b], j.radius), j.wholeIndex(int(a)), j.wholeIndex(int(b)))
	speck := min(first.count, second.count) < speckShare*ballOf(j.whole, j.radius) // it would be dropped, and leave a hole
	if speck || j.onlyGrain(first, second, j.contacts[a][b]) {
		odds = max(odds, barely)
	}
	if odds > 0 {
		heap.Push(&j.proposals, proposal{odds, [2]int32{a, b}, j.basisOf(a, b)})
	}
}

// onlyGrain reports whether a piece is far thicker than the objects, and neither a neck nor a dark line parts
// the other from it. The MLP has seen none such.
func (j *joiner) onlyGrain(first, second *piece, contact *sums) bool {
	const farThicker, hardlyNarrower, hardlyDarker = 3, 0.8, 0.85
	level := min(first.level/first.count, second.level/second.count)
	return max(first.deepest, second.deepest) > farThicker*j.radius &&
		contact.deepest > hardlyNarrower*min(first.deepest, second.deepest) && contact.level/contact.count > hardlyDarker*level
}

// join asks again about all of a piece's neighbours only once it has grown enough, or a large one would take for ever.
func (j *joiner) join(kept, gone int32) {
	const growth = 1.1
	if j.pieces[kept].count < j.pieces[gone].count {
		kept, gone = gone, kept
	}
	j.Basins[gone] = kept
	j.pieces[kept].join(j.pieces[gone])
	for other, contact := range j.contacts[gone] {
		delete(j.contacts[other], gone)
		if other != kept {
			j.touch(kept, other, *contact)
		}
	}
	changed, grown := j.contacts[gone], j.pieces[kept]
	delete(changed, kept)
	delete(j.pieces, gone)
	delete(j.contacts, gone)
	if grown.count > growth*grown.reviewed {
		changed, grown.reviewed = j.contacts[kept], grown.count
	}
	for _, other := range slices.Sorted(maps.Keys(changed)) {
		j.propose(kept, other)
	}
}
