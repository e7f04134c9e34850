package evidence

import (
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// An affinity is the weight of a region's link to one that it touches.
type affinity struct {
	to     int32
	weight float32
}

// amongNeighbours is the mean of v over the regions that touch each, nearer 0 where outlines part them.
func (s *Scene) amongNeighbours(v Values) Values {
	return v.each(func(k int, _ float32) float32 {
		var sum float32
		for _, t := range s.affinities[s.First[k]:s.First[k+1]] {
			sum += t.weight * v[t.to]
		}
		return sum / (s.affinityTotals[k] + 1)
	})
}

// spread smooths each source within outlines, over many regions. Two take hardly longer than one.
func (s *Scene) spread(sources ...Values) []Values {
	out := make([]Values, len(sources))
	parallel.Each((len(sources)+1)/2, s.threads, func(pair int) {
		first, second := 2*pair, min(2*pair+1, len(sources)-1)
		out[first], out[second] = s.spreadTwo(sources[first], sources[second])
	})
	return out
}

// spreadTwo over-relaxes its sweeps, so that few are needed.
func (s *Scene) spreadTwo(first, second Values) (Values, Values) {
	const sweeps, relaxation, hold = 12, 1.55, 0.008
	v := make([][2]float32, len(first))
	for k := range v {
		v[k] = [2]float32{first[k], second[k]}
	}
	gains := s.affinityTotals.each(func(_ int, total float32) float32 { return relaxation / (total + hold) })
	for sweep := range sweeps {
		k, step := 0, 1
		if sweep%2 == 1 {
			k, step = len(v)-1, -1
		}
		for range v {
			a, b := hold*first[k], hold*second[k]
			for _, t := range s.affinities[s.First[k]:s.First[k+1]] {
				neighbour := &v[t.to]
				a += t.weight * neighbour[0]
				b += t.weight * neighbour[1]
			}
			own := &v[k]
			own[0], own[1] = gains[k]*a+(1-relaxation)*own[0], gains[k]*b+(1-relaxation)*own[1]
			k += step
		}
	}
	return first.each(func(k int, _ float32) float32 { return v[k][0] }), second.each(func(k int, _ float32) float32 { return v[k][1] })
}

// spreadShares spreads each label's share, and the rim if there is one. The last label has what the others leave.
func (s *Scene) spreadShares(shares []Values, rim Values) (around []Values, nearRim Values) {
	last := len(shares) - 1
	sources := slices.Clone(shares[:last])
	if rim != nil {
		sources = append(sources, rim)
	}
	spread := s.spread(sources...)
	if rim != nil {
		nearRim = spread[last]
	}

	rest := slices.Repeat(Values{1}, len(s.Regions))
	for _, other := range spread[:last] {
		vector.Mix(rest, rest, other, 1, -1)
	}
	around = slices.Concat(spread[:last], []Values{rest})
	for _, v := range around {
		vector.Clamp(v, v, 1, 0)
	}
	return around, nearRim
}
