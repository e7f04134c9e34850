package classify

import (
	"slices"
)

// mostSamples is how many a label keeps.
const mostSamples = 640

// Samples are the features of some painted pixels, by label. They never change.
// A sample has the bank of each channel, and then the context of each. Those that older projects store have no context.
type Samples map[uint8][][]float32

// features is the length of the shortest sample, or 0 if there are none.
func (s Samples) features() (shortest int) {
	for _, samples := range s {
		for _, sample := range samples {
			if shortest == 0 || len(sample) < shortest {
				shortest = len(sample)
			}
		}
	}
	return shortest
}

func bankOf(volume bool) []kind {
	if volume {
		return volumeBank
	}
	return bank
}

// Fits reports whether a training set is from images with this many channels.
func (s Samples) Fits(channels int, volume bool) bool {
	each := len(bankOf(volume))
	return s.features() == channels*each || s.features() == channels*(each+len(contextBank))
}

// alike reports whether samples of two lengths can be from one kind of image.
func alike(a, b int) bool {
	withContext := func(each int) bool { return min(a, b)*(each+len(contextBank)) == max(a, b)*each }
	return a == b || withContext(len(bank)) || withContext(len(volumeBank))
}

// Join makes one training set of several, in which each has the same say about a label. Any of another kind than the last is left out.
func Join(sets ...Samples) Samples {
	parts := map[uint8][][][]float32{}
	features := 0
	for _, training := range slices.Backward(sets) {
		if features == 0 {
			features = training.features()
		}
		if alike(training.features(), features) {
			features = min(features, training.features())
			for label, samples := range training {
				parts[label] = append(parts[label], samples)
			}
		}
	}
	joined := Samples{}
	for label, lists := range parts {
		for _, samples := range lists {
			for _, sample := range thinned(samples, max(mostSamples/len(lists), 1)) {
				joined[label] = append(joined[label], sample[:features])
			}
		}
	}
	return joined
}

// Converted returns the samples for an image whose channel k is their channel order[k], times gains[k], plus offsets[k].
func (s Samples) Converted(order []int, gains, offsets []float64) Samples {
	banks := [][]kind{bankOf(s.Fits(len(order), true)), contextBank}
	converted := Samples{}
	for label, samples := range s {
		for _, sample := range samples {
			changed := make([]float32, 0, len(sample))
			for _, kinds := range banks {
				stored := sample[len(changed):]
				for k := 0; k < len(order) && len(stored) > 0; k++ {
					for f, kind := range kinds {
						v := float64(stored[order[k]*len(kinds)+f]) * gains[k]
						if kind <= smoothed {
							v += offsets[k]
						}
						changed = append(changed, float32(v))
					}
				}
			}
			converted[label] = append(converted[label], changed)
		}
	}
	return converted
}

func thinned[T any](all []T, most int) (some []T) {
	count := min(len(all), most)
	for k := range count {
		some = append(some, all[k*len(all)/count])
	}
	return some
}
