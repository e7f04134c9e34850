// Package shapes finds the connected regions of a label map and their outlines.
package shapes

import "image"

// A Run is the pixels From to To−1 of row Y.
type Run struct{ Y, From, To int }

// A Region is a set of pixels of one label that touch at edges or corners.
type Region struct {
	Label  uint8
	Runs   []Run // in reading order
	Area   int
	Bounds image.Rectangle
}

// A Map holds each pixel's label in row order.
type Map struct {
	Width, Height int
	Labels        []uint8
}

// Regions lists the regions in the reading order of their first pixels.
func (m Map) Regions() []Region {
	var runs []Run
	var parent []int
	root := func(k int) int {
		for parent[k] != k {
			parent[k] = parent[parent[k]]
			k = parent[k]
		}
		return k
	}
	label := func(r Run) uint8 { return m.Labels[r.Y*m.Width+r.From] }
	above := 0
	for y := range m.Height {
		row, first := m.Labels[y*m.Width:][:m.Width], len(runs)
		for x := 0; x < m.Width; {
			run := Run{y, x, x}
			for x < m.Width && row[x] == row[run.From] {
				x++
			}
			run.To = x
			k := len(runs)
			runs, parent = append(runs, run), append(parent, k)
			for above < first && runs[above].To < run.From {
				above++
			}
			for other := above; other < first && runs[other].From <= run.To; other++ {
				a, b := root(other), root(k)
				if label(runs[other]) == label(run) {
					parent[max(a, b)] = min(a, b)
				}
			}
		}
		above = first
	}
	var regions []Region
	number := make([]int, len(runs))
	for k, run := range runs {
		if root(k) == k {
			number[k], regions = len(regions), append(regions, Region{Label: label(run)})
		}
		r := &regions[number[root(k)]]
		r.Runs, r.Area = append(r.Runs, run), r.Area+run.To-run.From
		r.Bounds = r.Bounds.Union(image.Rect(run.From, run.Y, run.To, run.Y+1))
	}
	return regions
}
