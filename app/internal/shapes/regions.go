// Package shapes finds the connected regions of a label map and their outlines.
package shapes

import (
	"cmp"
	"image"
	"slices"
)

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
	for y := range m.Height {
		row := m.Labels[y*m.Width:][:m.Width]
		for x := 0; x < m.Width; {
			run := Run{y, x, x}
			for x < m.Width && row[x] == row[run.From] {
				x++
			}
			run.To = x
			runs = append(runs, run)
		}
	}

	label := func(r Run) uint8 { return m.Labels[r.Y*m.Width+r.From] }
	regions := Join(runs, func(a, b int) bool { return label(runs[a]) == label(runs[b]) })
	for k := range regions {
		regions[k].Label = label(regions[k].Runs[0])
	}
	return regions
}

// Join gathers runs, given in reading order, into regions without a label. Runs
// in neighbouring rows that touch are joined if alike says so of their indices.
func Join(runs []Run, alike func(a, b int) bool) (regions []Region) {
	parent := make([]int, len(runs))
	root := func(k int) int {
		for parent[k] != k {
			parent[k] = parent[parent[k]]
			k = parent[k]
		}
		return k
	}
	above := 0
	for k, run := range runs {
		parent[k] = k
		for runs[above].Y < run.Y-1 || runs[above].Y == run.Y-1 && runs[above].To < run.From {
			above++
		}
		for other := above; runs[other].Y < run.Y && runs[other].From <= run.To; other++ {
			if alike(other, k) {
				a, b := root(other), root(k)
				parent[max(a, b)] = min(a, b)
			}
		}
	}

	number := make([]int, len(runs))
	for k, run := range runs {
		if root(k) == k {
			number[k] = len(regions)
			regions = append(regions, Region{})
		}
		r := &regions[number[root(k)]]
		r.Runs = append(r.Runs, run)
		r.Area += run.To - run.From
		r.Bounds = r.Bounds.Union(image.Rect(run.From, run.Y, run.To, run.Y+1))
	}
	return regions
}

// InReadingOrder sorts runs in place, and returns them with those that meet or overlap merged.
func InReadingOrder(runs []Run) (merged []Run) {
	slices.SortFunc(runs, func(a, b Run) int { return cmp.Or(a.Y-b.Y, a.From-b.From) })
	for _, run := range runs {
		last := len(merged) - 1
		if last >= 0 && merged[last].Y == run.Y && merged[last].To >= run.From {
			merged[last].To = max(merged[last].To, run.To)
		} else {
			merged = append(merged, run)
		}
	}
	return merged
}
