// Package network finds the marked object in a photo or a volume, with two small U-Nets that see
// the values and the marks. docs/costs.md describes the method, and make train makes the weights.
package network

import (
	"math"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
)

// Surest is the largest size of a logit. What no patch covers has its negative.
const Surest = 8

// A Prompt is what the user has said about one label.
type Prompt struct {
	Own, Other []ndimage.Run // the strokes of that label, and of the rest
	Box        ndimage.Box   // round the object, or empty
}

// A Patch is a network's logits, stretched over a part of the image.
type Patch struct {
	Area   ndimage.Box
	Logits ndimage.Image

	channels [][]float32 // of the image there, on the same grid
	gains    [][]float32 // if sharpened, what a pixel's value in each channel adds to its logit

	low, high []float32 // if sharpened, bounds on each cell's logit whatever the pixel's value

	correction *Patch    // if not nil, what takes this patch's place round the dabs
	share      []float32 // of a correction: how far it does, from 0 to 1
}

// newPatch limits the logits in place.
func newPatch(area ndimage.Box, logits ndimage.Image, channels [][]float32) Patch {
	vector.Clamp(logits.Values, logits.Values, 0.5/Surest, 0.5)
	vector.Scale(logits.Values, logits.Values, 2*Surest, -Surest)
	return Patch{Area: area, Logits: logits, channels: channels}
}

// A tap is where a cell lies between two of another grid's, along one axis.
type tap struct {
	cell, before int
	share        float32 // of the one after
}

// tapsFor lists the cells along an axis of an area's grid that lie on the patch.
func (p Patch) tapsFor(area ndimage.Box, axis int) (taps []tap) {
	cells := float64(p.Logits.Size[axis])
	for k := range p.Logits.Size[axis] {
		pixel := float64(area.Low[axis]-p.Area.Low[axis]) + (float64(k)+0.5)*float64(area.Size()[axis])/cells
		if at := pixel * cells / float64(p.Area.Size()[axis]); at >= 0 && at <= cells {
			at = max(min(at-0.5, cells-1.001), 0)
			taps = append(taps, tap{k, int(at), float32(at - math.Floor(at))})
		}
	}
	return taps
}

// over returns the patch's logits on the same grid, stretched over another area. Beyond the patch they have some value.
func (p Patch) over(area ndimage.Box, beyond float32) []float32 {
	from, out, line := p.Logits, ndimage.New(p.Logits.Grid), make([]float32, p.Logits.Width())
	vector.Fill(out.Values, beyond)
	row := func(y, z int) []float32 { return from.Row(min(z, from.Size[2]-1)*from.Height() + y) }
	columns, rows := p.tapsFor(area, 0), p.tapsFor(area, 1)
	for _, z := range p.tapsFor(area, 2) {
		for _, y := range rows {
			corners := [][]float32{row(y.before, z.before), row(y.before+1, z.before), row(y.before, z.before+1), row(y.before+1, z.before+1)}
			weights := []float32{(1 - y.share) * (1 - z.share), y.share * (1 - z.share), (1 - y.share) * z.share, y.share * z.share}
			vector.Combine(line, corners, weights, 0, vector.NoFloor)
			dst := out.Row(z.cell*out.Height() + y.cell)
			for _, x := range columns {
				dst[x.cell] = line[x.before] + x.share*(line[x.before+1]-line[x.before])
			}
		}
	}
	return out.Values
}

// crop resamples an area onto a network's grid. It reads only a few rows for each cell, so that its time does not grow with the area.
func crop(source ndimage.Source, area ndimage.Box, onto ndimage.Grid, threads int) []float32 {
	const rowsPerCell = 3
	size, sparse := area.Size(), source
	for axis := 1; axis < 3; axis++ {
		sparse.Size[axis] = min(size[axis], rowsPerCell*onto.Size[axis])
	}
	sourceRow := func(row int) int {
		at := sparse.Nearest(ndimage.Grid{Size: size}, sparse.Place(row*sparse.Width()))
		return (area.Low[2]+at[2])*source.Height() + area.Low[1] + at[1]
	}
	sparse.Row = func(row int, dst []float32) { source.Row(sourceRow(row), dst) }
	if source.RowPart != nil {
		sparse.RowPart = func(x, row int, dst []float32) { source.RowPart(x, sourceRow(row), dst) }
	}
	part := sparse.Bounds()
	part.Low[0], part.High[0] = area.Low[0], area.High[0]
	return sparse.Resample(part, onto.Size, threads)
}

// cellsWith marks the cells of a network's grid, stretched over an area of a full one, that some runs fall on.
func cellsWith(runs []ndimage.Run, full ndimage.Grid, area ndimage.Box, onto ndimage.Grid) []bool {
	cells, size := make([]bool, onto.Cells()), area.Size()
	for _, run := range runs {
		box := full.BoxOf(run).Intersect(area)
		if box.Empty() {
			continue
		}
		for axis, count := range onto.Size {
			// A cell counts if its centre is on a marked pixel, or a marked pixel's centre is on it.
			low, high, pixels := box.Low[axis]-area.Low[axis], box.High[axis]-area.Low[axis], size[axis]
			box.Low[axis] = min(2*low*count+pixels, (2*low+1)*count) / (2 * pixels)
			box.High[axis] = max(2*high*count+pixels, (2*high-1)*count+2*pixels) / (2 * pixels)
		}
		ndimage.Paint(cells, onto.Width(), ndimage.Block(box.Low, box.High, onto.Height()), true)
	}
	return cells
}

func hasAny(cells []bool) bool { return slices.Contains(cells, true) }

// smoothHistogram convolves counts along each axis with a kernel that falls by a factor from one bin to the next.
func smoothHistogram(counts ndimage.Image, falloff float32) {
	for axis, stride := range counts.Strides() {
		length := counts.Size[axis]
		for line := range len(counts.Values) / length {
			values := counts.Values[line/stride*stride*length+line%stride:]
			// These two recursions give that kernel, if the last bin stands in for all beyond it.
			for k := 1; k < length; k++ {
				values[k*stride] += falloff * values[(k-1)*stride]
			}
			for k := length - 2; k >= 0; k-- {
				values[k*stride] = (1-falloff*falloff)*values[k*stride] + falloff*values[(k+1)*stride]
			}
		}
	}
}
