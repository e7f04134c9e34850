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

// Reader returns what fills rows of the logits, for the image on any grid. The image is given as one source of
// one or three channels, or as a source for each channel. The reader serves one goroutine.
func (p Prediction) Reader(picture ...ndimage.Source) ndimage.RowFunc {
	onto := picture[0].Grid
	var areas []ndimage.Box
	var stretchers []*ndimage.Interpolator
	for k, patch := range p.Patches {
		areas = append(areas, patch.Area.Rounded(p.Grid, onto))
		stretchers = append(stretchers, patch.Logits.Interpolator(areas[k].Size(), ndimage.AtCentre))
	}
	readChannels, line, gains := channelReader(picture), make([]float32, onto.Width()), make([]float32, onto.Width())

	return func(row int, dst []float32) {
		vector.Fill(dst, -Surest)
		for k, area := range areas {
			size, y, z := area.Size(), row%onto.Height()-area.Low[1], row/onto.Height()-area.Low[2]
			if y < 0 || y >= size[1] || z < 0 || z >= size[2] {
				continue
			}
			logits, part := line[:size[0]], dst[area.Low[0]:area.High[0]]
			stretchers[k].Row(logits, p.Patches[k].Logits.Values, z*size[1]+y, 1)
			for c, gain := range p.Patches[k].gains {
				stretchers[k].Row(gains, gain, z*size[1]+y, 1)
				vector.Mul(gains[:size[0]], gains, readChannels(row)[c][area.Low[0]:])
				vector.Mix(logits, logits, gains, 1, 1)
			}
			vector.Max(part, part, logits)
		}
	}
}

// Ceiling bounds the logits from above, on and within a cell of each of a coarse grid's cells. Logits up to a floor are left out.
func (p Prediction) Ceiling(coarse ndimage.Grid, floor float32) ndimage.Image {
	ceiling := ndimage.New(coarse)
	vector.Fill(ceiling.Values, max(floor, -Surest))
	for _, patch := range p.Patches {
		area := ndimage.Grid{Size: patch.Area.Size()}
		for i, logit := range patch.Logits.Values {
			if slices.ContainsFunc(patch.gains, func(gain []float32) bool { return gain[i] != 0 }) {
				logit = Surest
			}
			if logit <= max(floor, -Surest) {
				continue
			}
			at := patch.Logits.Place(i)
			cells := ndimage.Box{Low: at, High: [3]int{at[0] + 1, at[1] + 1, at[2] + 1}}.Widened(1).Intersect(patch.Logits.Bounds())
			reach := cells.Regridded(patch.Logits.Grid, area).Moved(patch.Area.Low).Regridded(p.Grid, coarse).Widened(1).Intersect(coarse.Bounds())
			for z := reach.Low[2]; z < reach.High[2]; z++ {
				for y := reach.Low[1]; y < reach.High[1]; y++ {
					row := ceiling.Row(z*coarse.Height() + y)
					for x := reach.Low[0]; x < reach.High[0]; x++ {
						if logit > row[x] {
							row[x] = logit
						}
					}
				}
			}
		}
	}
	return ceiling
}

// channelReader returns what gives a row of each channel, and keeps the last one.
func channelReader(picture []ndimage.Source) func(row int) [][]float32 {
	first, loaded := picture[0], -1
	rows, interleaved := nn.Rows(len(picture)*first.Channels, first.Width()), make([]float32, first.Width()*first.Channels)
	return func(row int) [][]float32 {
		switch {
		case row == loaded:
		case first.Channels == colourChannels:
			first.Row(row, interleaved)
			vector.Deinterleave(rows[0], rows[1], rows[2], interleaved)
		default:
			for c, channel := range picture {
				channel.Row(row, rows[c])
			}
		}
		loaded = row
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
