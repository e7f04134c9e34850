package count

import (
	"scribblecut/internal/ndimage"
)

// An intensity gives a cell about 1 if it has the objects' mean colour, and 0 for the image's.
type intensity func(index int) float32

func (c Counter) intensitiesOf(regions []ndimage.Region) (intensities [256]intensity) {
	const samples = 5000
	var inside [256][]int
	for _, r := range regions {
		for _, run := range r.Runs {
			inside[r.Label] = append(inside[r.Label], run.Y*c.Width()+(run.From+run.To)/2)
		}
	}
	var anywhere []int
	for i := 0; i < c.Cells(); i += c.Cells()/samples | 1 {
		anywhere = append(anywhere, i)
	}
	mean := func(level Channel, cells []int) (sum float32) {
		for _, i := range cells {
			sum += level(i) / float32(len(cells))
		}
		return sum
	}

	for label, cells := range inside {
		if cells == nil {
			continue
		}
		const faintest = 0.05
		weights, square := make([]float32, len(c.Channels)), float32(faintest*faintest)
		var offset float32
		for k, level := range c.Channels {
			usual := mean(level, anywhere)
			weights[k] = mean(level, cells) - usual
			offset += weights[k] * usual
			square += weights[k] * weights[k]
		}
		intensities[label] = func(i int) (sum float32) {
			for k, level := range c.Channels {
				sum += weights[k] * level(i)
			}
			return (sum - offset) / square
		}
	}
	return intensities
}
