package count

import (
	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
)

// A stain gives a cell about 1 if it has the objects' mean colour, and 0 for the image's.
type stain func(index int) float32

func stainsOf(state document.State, regions []shapes.Region) (stains [256]stain) {
	const samples = 5000
	m, bands := state.Source.Image, state.Bands()
	var inside [256][]int
	for _, r := range regions {
		for _, run := range r.Runs {
			inside[r.Label] = append(inside[r.Label], run.Y*m.Width+(run.From+run.To)/2)
		}
	}
	var anywhere []int
	for i := 0; i < m.Width*m.Height; i += m.Width*m.Height/samples | 1 {
		anywhere = append(anywhere, i)
	}
	level := func(band, i int) float32 { return m.Bands[band].Share(m.Stored(band, i)) }
	mean := func(band int, cells []int) (sum float32) {
		for _, i := range cells {
			sum += level(band, i) / float32(len(cells))
		}
		return sum
	}

	for label, cells := range inside {
		if cells == nil {
			continue
		}
		const faintest = 0.05
		weights, square := make([]float32, len(bands)), float32(faintest*faintest)
		var offset float32
		for k, band := range bands {
			usual := mean(band, anywhere)
			weights[k] = mean(band, cells) - usual
			offset += weights[k] * usual
			square += weights[k] * weights[k]
		}
		stains[label] = func(i int) (sum float32) {
			for k, band := range bands {
				sum += weights[k] * level(band, i)
			}
			return (sum - offset) / square
		}
	}
	return stains
}
