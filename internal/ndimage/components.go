package ndimage

import (
	"image"
	"math"
)

// A Map holds each cell's label in row order.
type Map struct {
	Grid
	Labels []uint8
}

// Components lists the connected regions of one label each, in the reading order of their first cells. Cells touch at corners too.
func (m Map) Components() []Region { return m.regionsOf(m.runs(), 1) }

// FaceComponents is Components for cells that touch only at edges, or in a volume at faces.
func (m Map) FaceComponents() []Region { return m.regionsOf(m.runs(), 0) }

func (m Map) labelOf(r Run) uint8 { return m.Labels[r.Y*m.Width()+r.From] }

func (m Map) runs() (runs []Run) {
	for y := range m.Rows() {
		row := m.Labels[y*m.Width():][:m.Width()]
		for x := 0; x < m.Width(); {
			run := Run{y, x, x}
			for x < m.Width() && row[x] == row[run.From] {
				x++
			}
			run.To = x
			runs = append(runs, run)
		}
	}
	return runs
}

func (m Map) regionsOf(runs []Run, slant int) []Region {
	regions := join(runs, m.Height(), slant, func(a, b int) bool { return m.labelOf(runs[a]) == m.labelOf(runs[b]) })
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

// Holds reports whether a pixel is on a flat map, and has a label.
func (m Map) Holds(p image.Point, label uint8) bool {
	return p.X >= 0 && p.Y >= 0 && p.X < m.Width() && p.Y < m.Height() && m.Labels[p.Y*m.Width()+p.X] == label
}
