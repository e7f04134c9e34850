package network

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/vector"
)

// A Prediction is the log-odds that each cell of a grid has a label. Where patches overlap, the larger logit holds.
type Prediction struct {
	Grid    ndimage.Grid
	Patches []Patch
}

// channelReader returns what gives each channel along a run, and keeps the last one.
func channelReader(picture []ndimage.Source) func(ndimage.Run) [][]float32 {
	var readers []func(ndimage.Run) []float32
	for _, source := range picture {
		readers = append(readers, source.RunReader())
	}
	var loaded ndimage.Run
	first := picture[0]
	rows := nn.Rows(len(picture)*first.Channels, first.Width())
	return func(run ndimage.Run) [][]float32 {
		switch {
		case run == loaded:
		case first.Channels == colourChannels:
			vector.Deinterleave(rows[0][:run.To-run.From], rows[1], rows[2], readers[0](run))
		default:
			for c, read := range readers {
				rows[c] = read(run)
			}
		}
		loaded = run
		return rows
	}
}

// planesOf separates the one or three interleaved channels of so many cells.
func planesOf(pixels []float32, cells int) [][]float32 {
	planes := slices.Collect(slices.Chunk(slices.Clone(pixels), cells))
	if len(planes) == colourChannels {
		vector.Deinterleave(planes[0], planes[1], planes[2], pixels)
	}
	return planes
}
