package evidence

// lookSamples estimates how common a look is. Their weights sum to less than 1.
type lookSamples []struct {
	look
	weight float32
}

func (s *Scene) sample(weights Values) lookSamples {
	const most = 300
	marked, total := nonZero(weights), float32(10)
	step := 1 + len(marked)/most
	samples := make(lookSamples, (len(marked)+step-1)/step)
	for n := range samples {
		samples[n].look, samples[n].weight = s.looks[marked[n*step]], weights[marked[n*step]]
		total += samples[n].weight
	}
	for n := range samples {
		samples[n].weight /= total
	}
	return samples
}

// density uses a kernel with a heavy tail, which still ranks looks that no sample has.
func (samples lookSamples) density(of *look) (sum float32) {
	const lookSpread = 5
	own := *of
	for n := range samples {
		unlike := 1 + own.distance2(&samples[n].look)*(1.0/lookSpread/lookSpread)
		sum += samples[n].weight / (unlike * unlike * unlike)
	}
	return sum
}

// density tells how common each region's look is among the weighted regions.
func (s *Scene) density(weights Values) Values {
	samples := s.sample(weights)
	return weights.each(func(k int, _ float32) float32 { return samples.density(&s.looks[k]) })
}
