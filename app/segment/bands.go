package segment

import (
	"cmp"
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/solver/cost"
)

// A blend is up to three bands that stand in for an image's colours, since the cost model takes no more.
// The zero value is the image itself.
type blend struct {
	count int
	bands [3]int
	gains [3]float32
}

// blendFor chooses the bands that tell the marks apart best. Their gains go in coarse
// steps, so that few strokes change them and have the image analysed again.
func blendFor(state document.State) (b blend) {
	bands := state.Bands()
	if !state.Source.Composite && len(bands) == len(state.Source.Bands) {
		return b
	}
	merits := meritsOf(state, bands)
	slices.SortStableFunc(bands, func(a, b int) int { return cmp.Compare(merits[b], merits[a]) })
	best := merits[bands[0]]
	for _, band := range slices.Sorted(slices.Values(bands[:min(len(bands), len(b.bands))])) {
		gain := float32(math.Round(2*math.Sqrt(merits[band]/best))) / 2
		if gain > 0 {
			b.bands[b.count], b.gains[b.count] = band, gain
			b.count++
		}
	}
	return b
}

// meritsOf gives each band the variance between the marked labels over that within them.
func meritsOf(state document.State, bands []int) map[int]float64 {
	const leastVariance, leastMerit = 1e-4, 1e-6
	cells := markedCells(state)
	merits := map[int]float64{}
	for _, band := range bands {
		look := state.Source.Bands[band].Look
		var means []float64
		var within float64
		for _, own := range cells {
			var values []float64
			for _, i := range own {
				values = append(values, float64(look.Share(state.Source.Stored(band, i))))
			}
			mean, variance := meanAndVariance(values)
			means, within = append(means, mean), within+variance/float64(len(cells))
		}
		_, between := meanAndVariance(means)
		merits[band] = between/(within+leastVariance) + leastMerit
	}
	return merits
}

func meanAndVariance(values []float64) (mean, variance float64) {
	for _, v := range values {
		mean += v / float64(len(values))
	}
	for _, v := range values {
		variance += (v - mean) * (v - mean) / float64(len(values))
	}
	return mean, variance
}

// markedCells samples each label's strokes. A box adds its middle as one label, and all outside it as another.
func markedCells(state document.State) (cells [][]int) {
	const samples = 2000
	width := state.Source.Width
	var byLabel [256][]int
	for _, run := range state.Scribbles.Runs() {
		for x := run.From; x < run.To; x += 2 {
			byLabel[run.Label] = append(byLabel[run.Label], run.Y*width+x)
		}
	}
	box, pixels := state.Box, width*state.Source.Height
	middle := box.Inset(min(box.Dx(), box.Dy()) / 4)
	for i := 0; !box.Empty() && !state.Source.IsVolume() && i < pixels; i += pixels/samples | 1 {
		x, y := i%width, i/width
		inMiddle := (middle.Min.Y+y*middle.Dy()/state.Source.Height)*width + middle.Min.X + x*middle.Dx()/width
		byLabel[0] = append(byLabel[0], inMiddle)
		if x < box.Min.X || x >= box.Max.X || y < box.Min.Y || y >= box.Max.Y {
			byLabel[document.Background] = append(byLabel[document.Background], i)
		}
	}
	return slices.DeleteFunc(byLabel[:], func(own []int) bool { return own == nil })
}

// of returns the blend as an image. With phases, whose means are colours on screen, an image itself is as it is shown.
func (b blend) of(source *document.Source, asShown bool) cost.Image {
	m := source.Image
	if asShown {
		m = m.AsShown()
	}
	switch b.count {
	case 0:
		return cost.Image{Width: m.Width, Height: m.Height, Channels: m.Channels, Row: m.Row, RowPart: m.RowPart}
	case 1:
		return cost.Image{Width: m.Width, Height: m.Height, Channels: 1, Row: func(y int, dst []float32) { m.BandRow(b.bands[0], y, dst) }}
	}
	return cost.Image{Width: m.Width, Height: m.Height, Channels: 3, Row: func(y int, dst []float32) {
		row := make([]float32, m.Width)
		for c := range 3 {
			k := c % b.count // two bands are magenta and green
			m.BandRow(b.bands[k], y, row)
			for x, v := range row {
				dst[3*x+c] = 0.5 + b.gains[k]*(v-0.5)
			}
		}
	}}
}
