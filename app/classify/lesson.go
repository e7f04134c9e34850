package classify

import (
	"context"
	"maps"
	"slices"

	"scribblecut/solver/cost"
)

// LessonVersion names the features that samples are of.
const LessonVersion = 1

// mostSamples is how many a label keeps.
const mostSamples = 640

// A Lesson is what strokes teach: the features of some painted pixels, by label.
// They are in the units of the stored values, so they hold for other images. It never changes.
type Lesson map[uint8][][]float32

// Features is the length of each sample, or 0 if there are none.
func (l Lesson) Features() int {
	for _, samples := range l {
		for _, sample := range samples {
			return len(sample)
		}
	}
	return 0
}

// Fits reports whether a lesson is from images with this many channels.
func (l Lesson) Fits(channels int, volume bool) bool {
	each := len(bank)
	if volume {
		each = len(volumeBank)
	}
	return l.Features() == channels*each
}

// Join makes one lesson of several, in which each has the same say about a label. Any of another kind than the last is left out.
func Join(lessons ...Lesson) Lesson {
	parts := map[uint8][][][]float32{}
	features := 0
	for _, lesson := range slices.Backward(lessons) {
		if features == 0 {
			features = lesson.Features()
		}
		for label, samples := range lesson {
			if lesson.Features() == features {
				parts[label] = append(parts[label], samples)
			}
		}
	}
	joined := Lesson{}
	for label, lists := range parts {
		for _, samples := range lists {
			joined[label] = append(joined[label], thinned(samples, max(mostSamples/len(lists), 1))...)
		}
	}
	return joined
}

// Labels lists those that it has samples of, in rising order.
func (l Lesson) Labels() []uint8 { return slices.Sorted(maps.Keys(l)) }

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

// Study samples the features under some strokes.
func (p *Picture) Study(ctx context.Context, runs []cost.Run) Lesson {
	var painted, passed [256]int
	for _, r := range runs {
		painted[r.Label] += r.To - r.From
	}

	lesson, spots := Lesson{}, make([][]spot, len(p.tiles))
	for _, r := range runs {
		count := min(painted[r.Label], mostSamples)
		for {
			x := r.From + len(lesson[r.Label])*painted[r.Label]/count - passed[r.Label]
			if x >= r.To {
				break
			}
			k, sample := p.tileAt(x, r.Y), make([]float32, p.featureCount())
			spots[k] = append(spots[k], spot{x % tileWidth, r.Y % p.Height % tileHeight, sample})
			lesson[r.Label] = append(lesson[r.Label], sample)
		}
		passed[r.Label] += r.To - r.From
	}

	gains, offsets := p.units()
	p.eachTile(ctx, func(k int, d *desk) {
		if spots[k] == nil {
			return
		}
		features, width := p.featuresOf(k, d), p.tiles[k].Dx()
		for _, s := range spots[k] {
			for f := range s.sample {
				s.sample[f] = float32(features[(s.y*len(s.sample)+f)*width+s.x])/packing*gains[f] + offsets[f]
			}
		}
	})
	return lesson
}

func (p *Picture) tileAt(x, row int) int {
	across, down := (p.Width+tileWidth-1)/tileWidth, (p.Height+tileHeight-1)/tileHeight
	return (row/p.Height*down+row%p.Height/tileHeight)*across + x/tileWidth
}

// units turn each feature into the units of the stored values.
func (p *Picture) units() (gains, offsets []float32) {
	for _, r := range p.Ranges {
		for _, k := range p.kinds() {
			gains = append(gains, r.High-r.Low)
			offsets = append(offsets, 0)
			if k <= smoothed {
				offsets[len(offsets)-1] = r.Low
			}
		}
	}
	return gains, offsets
}
