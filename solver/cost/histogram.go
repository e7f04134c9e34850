package cost

import (
	"math"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// "Everything similar" judges each pixel by its own colour, at full size, so
// that it finds objects far smaller than a region.

// binsPerChannel is the size of the colour histogram.
func (m *Model) binsPerChannel() int {
	if m.full.Channels == 1 {
		return 48
	}
	return 24
}

// binner returns what finds the bins of a level's pixels along a run, within the range that the image uses. It serves one goroutine.
func (m *Model) binner(at *level) func(run ndimage.Run, bins []uint16) {
	low, high := vector.Lowest(m.small.Values), vector.Highest(m.small.Values)
	low, high = max(low-(high-low)/4, 0), min(high+(high-low)/4, 1)
	n, read := m.binsPerChannel(), at.source().RunReader()
	scale := float32(n) / (high - low + 1e-6)
	return func(run ndimage.Run, bins []uint16) {
		values := read(run)
		for x := range run.To - run.From {
			bin := 0
			for _, v := range values[x*at.Channels:][:at.Channels] {
				bin = bin*n + min(max(int((v-low)*scale), 0), n-1)
			}
			bins[x] = uint16(bin)
		}
	}
}

// binPixels keeps every pixel's bin.
func (m *Model) binPixels(at *level) {
	if at.bins != nil {
		return
	}
	at.bins = make([]uint16, at.Width*at.Height)
	parallel.Rows(at.Height, m.threads, func(from, to int) {
		findBins := m.binner(at)
		for y := from; y < to; y++ {
			findBins(ndimage.Run{Y: y, To: at.Width}, at.bins[y*at.Width:])
		}
	})
}

// colourTables returns each label's cost for each bin, or nil if a label has no strokes.
func (m *Model) colourTables(marks Marks) [][]float32 {
	const largestCost = 4
	findBins, bins := m.binner(m.full), make([]uint16, m.full.Width)
	n := m.binsPerChannel()
	tables, totals := make([][]float32, marks.Labels), make([]float32, marks.Labels)
	for l := range tables {
		tables[l] = make([]float32, int(math.Pow(float64(n), float64(m.full.Channels))))
	}
	for _, r := range marks.Runs {
		findBins(ndimage.LabelRun(r).Run(), bins)
		for _, bin := range bins[:r.To-r.From] {
			tables[r.Label][bin]++
		}
		totals[r.Label] += float32(r.To - r.From)
	}
	if slices.Contains(totals, 0) {
		return nil
	}
	for l, table := range tables {
		for stride := 1; stride < len(table); stride *= n {
			smear(table, stride, n)
		}
		for bin, count := range table {
			table[bin] = -raster.Log(count/totals[l] + 1e-30)
		}
	}
	for bin, least := range tables[0] {
		for _, table := range tables {
			least = min(least, table[bin])
		}
		for _, table := range tables {
			table[bin] = min(table[bin]-least, largestCost)
		}
	}
	return tables
}

// smear blurs one axis with a kernel that falls exponentially and never ends,
// so that a colour under no stroke goes to the label whose colours are nearest.
func smear(table []float32, stride, n int) {
	const falloff = 0.4
	for bin := range table {
		if bin/stride%n > 0 {
			table[bin] += falloff * table[bin-stride]
		}
	}
	for bin := range slices.Backward(table) {
		if bin/stride%n < n-1 {
			table[bin] += falloff * table[bin+stride]
		} else {
			table[bin] /= 1 - falloff*falloff
		}
	}
}
