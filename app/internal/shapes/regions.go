// Package shapes finds the connected regions of a label map and their outlines.
package shapes

import (
	"cmp"
	"image"
	"math"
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
func (m Map) Regions() []Region { return m.RegionsInSlicesOf(m.Height) }

// RegionsInSlicesOf is Regions for a volume, whose slices of some height follow each other.
func (m Map) RegionsInSlicesOf(height int) []Region { return m.regionsOf(m.runs(), height, 1) }

// FacingRegions lists one label's regions in such slices, connected by their faces alone.
func (m Map) FacingRegions(height int, label uint8) []Region {
	return m.regionsOf(slices.DeleteFunc(m.runs(), func(r Run) bool { return m.labelOf(r) != label }), height, 0)
}

func (m Map) labelOf(r Run) uint8 { return m.Labels[r.Y*m.Width+r.From] }

func (m Map) runs() (runs []Run) {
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
	return runs
}

func (m Map) regionsOf(runs []Run, height, slant int) []Region {
	regions := join(runs, height, slant, func(a, b int) bool { return m.labelOf(runs[a]) == m.labelOf(runs[b]) })
	for k := range regions {
		regions[k].Label = m.labelOf(regions[k].Runs[0])
	}
	return regions
}

// Join gathers runs, given in reading order, into regions without a label. Runs
// that touch are joined if alike says so of their indices.
func Join(runs []Run, alike func(a, b int) bool) []Region { return join(runs, math.MaxInt32, 1, alike) }

// join takes a slant of 1 if corners count as touching, and otherwise 0.
func join(runs []Run, height, slant int, alike func(a, b int) bool) (regions []Region) {
	parent := make([]int, len(runs))
	for k := range parent {
		parent[k] = k
	}
	root := func(k int) int {
		for parent[k] != k {
			parent[k] = parent[parent[k]]
			k = parent[k]
		}
		return k
	}

	// Each is a step to an earlier row: slices back, and rows down.
	steps := [][2]int{{0, 0}, {0, -1}, {1, 0}, {1, -1}, {1, 1}}[:3+2*slant]
	for _, step := range steps {
		first := 0
		for k, run := range runs {
			row, within := run.Y-step[0]*height+step[1], run.Y%height+step[1]
			if row < 0 || within < 0 || within >= height {
				continue
			}
			for first < k && (runs[first].Y < row || runs[first].Y == row && runs[first].To+slant <= run.From) {
				first++
			}
			for other := first; other < k && runs[other].Y == row && runs[other].From < run.To+slant; other++ {
				if alike(other, k) {
					a, b := root(other), root(k)
					parent[max(a, b)] = min(a, b)
				}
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
