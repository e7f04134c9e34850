package evidence

import "scribblecut/solver/cost/internal/pairs"

// appearanceSamples estimates how common an appearance is. Their weights sum to less than 1.
type appearanceSamples struct {
	*pairs.Set
	weights []float32
}

func (s *Scene) sample(weights Values) (samples appearanceSamples) {
	const most = 300
	marked, total := nonZero(weights), float32(10)
	var chosen []int
	for n := 0; n < len(marked); n += 1 + len(marked)/most {
		chosen = append(chosen, marked[n])
		total += weights[marked[n]]
	}
	return appearanceSamples{s.points.Subset(chosen), gather(chosen, func(k int) float32 { return weights[k] / total })}
}

// density tells how common each region's appearance is among the weighted regions.
func (s *Scene) density(weights Values) Values {
	samples := s.sample(weights)
	return s.points.Density(samples.Set, samples.weights)
}

// distanceTo is that of each region from the nearest of some, with its handicap, and no more than most.
func (s *Scene) distanceTo(marked []int, most float32, handicap func(region int) float32) Values {
	return s.points.Nearest(s.points.Subset(marked), gather(marked, handicap), most)
}

func gather(regions []int, value func(region int) float32) []float32 {
	values := make([]float32, len(regions))
	for n, k := range regions {
		values[n] = value(k)
	}
	return values
}

// A subset is every third region. Comparing each only with its subset is enough for an average.
type subset struct {
	*pairs.Set
	members []int
	weights []float32
}

const subsets = 3

func (s *Scene) findSubsets() {
	const areaUnit = 20
	for first := range s.subsets {
		f := &s.subsets[first]
		for k := first; k < len(s.Regions); k += subsets {
			f.members = append(f.members, k)
		}
		f.Set = s.points.Subset(f.members)
		f.weights = gather(f.members, func(k int) float32 { return s.Regions[k].Area / areaUnit })
	}
}

// amongNonLocal is the mean of each label's probability over the regions nearby that look alike, nearer 0 where they are few.
func (s *Scene) amongNonLocal(beliefs []Values) []Values {
	means, last := make([]Values, len(beliefs)), len(beliefs)-1
	for l := range means {
		means[l] = make(Values, len(s.Regions))
	}
	for _, f := range s.subsets {
		for l, belief := range beliefs[:last] {
			sums, totals := f.NonLocal(f.Set, f.weights, gather(f.members, func(k int) float32 { return belief[k] }))
			for n, k := range f.members {
				if l == 0 { // the last label has what the others leave
					means[last][k] = totals[n] / (totals[n] + 1)
				}
				means[l][k] = sums[n] / (totals[n] + 1)
				means[last][k] -= means[l][k]
			}
		}
	}
	return means
}
