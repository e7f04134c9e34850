package classify

import (
	"context"
	"slices"

	"scribblecut/internal/ndimage"
)

// mostSamples is how many a label keeps.
const mostSamples = 640

// Samples are the features of some painted pixels, by label.
// They never change.
type Samples map[uint8][][]float32

// Features is the length of each sample, or 0 if there are none.
func (l Samples) Features() int {
	for _, samples := range l {
		for _, sample := range samples {
			return len(sample)
		}
	}
	return 0
}

// Fits reports whether a training set is from images with this many channels.
func (l Samples) Fits(channels int, volume bool) bool {
	each := len(bank)
	if volume {
		each = len(volumeBank)
	}
	return l.Features() == channels*each
}

// Join makes one training set of several, in which each has the same say about a label. Any of another kind than the last is left out.
func Join(sets ...Samples) Samples {
	parts := map[uint8][][][]float32{}
	features := 0
	for _, training := range slices.Backward(sets) {
		if features == 0 {
			features = training.Features()
		}
		for label, samples := range training {
			if training.Features() == features {
				parts[label] = append(parts[label], samples)
			}
		}
	}
	joined := Samples{}
	for label, lists := range parts {
		for _, samples := range lists {
			joined[label] = append(joined[label], thinned(samples, max(mostSamples/len(lists), 1))...)
		}
	}
	return joined
}

// Converted returns the samples for an image whose channel k is their channel order[k], times gains[k], plus offsets[k].
func (l Samples) Converted(order []int, gains, offsets []float64) Samples {
	kinds := bank
	if l.Fits(len(order), true) {
		kinds = volumeBank
	}
	converted := Samples{}
	for label, samples := range l {
		for _, sample := range samples {
			changed := make([]float32, 0, len(sample))
			for k, channel := range order {
				for f, kind := range kinds {
					v := float64(sample[channel*len(kinds)+f]) * gains[k]
					if kind <= smoothed {
						v += offsets[k]
					}
					changed = append(changed, float32(v))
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

// A spot is a painted pixel that is to be sampled.
type spot struct {
	x, y   int // within its tile
	sample []float32
}

// Sample samples the features under some strokes.
func (p *Picture) Sample(ctx context.Context, runs []ndimage.LabelRun) Samples {
	var painted, passed [256]int
	for _, r := range runs {
		painted[r.Label] += r.To - r.From
	}

	training, spots := Samples{}, make([][]spot, len(p.tiles))
	for _, r := range runs {
		count := min(painted[r.Label], mostSamples)
		for {
			x := r.From + len(training[r.Label])*painted[r.Label]/count - passed[r.Label]
			if x >= r.To {
				break
			}
			k, sample := p.tileAt(x, r.Y), make([]float32, p.featureCount())
			spots[k] = append(spots[k], spot{x % tileWidth, r.Y % p.Height % tileHeight, sample})
			training[r.Label] = append(training[r.Label], sample)
		}
		passed[r.Label] += r.To - r.From
	}

	p.eachTile(ctx, func(k int, d *scratchPool) {
		if spots[k] == nil {
			return
		}
		features, width := p.featuresOf(k, d), p.tiles[k].Dx()
		for _, s := range spots[k] {
			for f := range s.sample {
				s.sample[f] = float32(features[(s.y*len(s.sample)+f)*width+s.x]) / packing
			}
		}
	})
	return training
}

func (p *Picture) tileAt(x, row int) int {
	across, down := (p.Width+tileWidth-1)/tileWidth, (p.Height+tileHeight-1)/tileHeight
	return (row/p.Height*down+row%p.Height/tileHeight)*across + x/tileWidth
}
