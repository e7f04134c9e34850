package evidence

import (
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// A tie is how much a region hears of one that it touches.
type tie struct {
	to     int32
	weight float32
}

// amongNeighbours is the mean of v over the regions that touch each, nearer 0 where outlines part them.
func (s *Scene) amongNeighbours(v Values) Values {
	return v.each(func(k int, _ float32) float32 {
		var sum float32
		for _, t := range s.ties[s.First[k]:s.First[k+1]] {
			sum += t.weight * v[t.to]
		}
		return sum / (s.tieTotals[k] + 1)
	})
}

// spread smooths v within outlines, over many regions. The sweeps are over-relaxed, so that few are needed.
func (s *Scene) spread(source Values) Values {
	const sweeps, relaxation, hold = 12, 1.55, 0.008
	v := slices.Clone(source)
	gains := s.tieTotals.each(func(_ int, total float32) float32 { return relaxation / (total + hold) })
	for sweep := range sweeps {
		k, step := 0, 1
		if sweep%2 == 1 {
			k, step = len(v)-1, -1
		}
		for range v {
			sum := hold * source[k]
			for _, t := range s.ties[s.First[k]:s.First[k+1]] {
				sum += t.weight * v[t.to]
			}
			v[k] = gains[k]*sum + (1-relaxation)*v[k]
			k += step
		}
	}
	return v
}

// spreadShares spreads each label's share. The last has what the others leave.
func (s *Scene) spreadShares(shares []Values) []Values {
	last := len(shares) - 1
	out := make([]Values, len(shares))
	parallel.Each(last, s.threads, func(l int) { out[l] = s.spread(shares[l]) })
	out[last] = slices.Repeat(Values{1}, len(s.Regions))
	for _, other := range out[:last] {
		vector.Mix(out[last], out[last], other, 1, -1)
	}
	for _, v := range out {
		vector.Clamp(v, v, 1, 0)
	}
	return out
}
