package count

import (
	"cmp"
	"math"
	"slices"

	"scribblecut/app/internal/shapes"
	"scribblecut/internal/lattice"
	"scribblecut/internal/vector"
)

// All but the last are relative to the objects' usual radius.
const (
	speckShare  = 0.04 // of its disc: less is dropped
	pieceShare  = 0.3  // of its ball: less is not split off in a volume
	leastRise   = 0.06 // of a summit above its pass, in a volume
	stainShare  = 0.8  // how far an object's whole contrast lifts the relief
	stainBlur   = 0.25
	valleyShare = 2   // how far a dark line lowers it, in an image
	depthBlur   = 0.7 // in pixels
)

// A relief is the depth of a region's cells, in a box around it.
type relief struct {
	shapes.Region
	whole, box lattice.Grid
	corner     [3]int
	inside     []bool
	heights    []float32
	deepest    float32
}

// newRelief takes a region to go on beyond the image's border.
func newRelief(whole lattice.Grid, region shapes.Region) *relief {
	const rim = 4
	r := &relief{Region: region, whole: whole, box: whole}
	low, high := extent(whole, region)
	for axis, size := range whole.Size {
		r.corner[axis] = max(low[axis]-rim, 0)
		r.box.Size[axis] = min(high[axis]+rim, size) - r.corner[axis]
	}
	r.inside = make([]bool, r.box.Cells())
	for _, run := range region.Runs {
		first := r.indexOf(run)
		for i := range run.To - run.From {
			r.inside[first+i] = true
		}
	}
	r.heights = r.box.Depths(func(i int) bool { return r.inside[i] })
	r.box.Blur(r.heights, depthBlur, 1)
	r.deepest = min(slices.Max(r.heights), float32(slices.Max(whole.Size[:])))
	return r
}

func (r *relief) indexOf(run shapes.Run) int {
	height := r.whole.Size[1]
	return r.box.Index([3]int{run.From - r.corner[0], run.Y%height - r.corner[1], run.Y/height - r.corner[2]})
}

// wholeIndex is that of one of the box's cells in the whole grid.
func (r *relief) wholeIndex(i int) int {
	at := r.box.Place(i)
	return r.whole.Index([3]int{at[0] + r.corner[0], at[1] + r.corner[1], at[2] + r.corner[2]})
}

// lift raises the relief where the stain is strong, since it is weaker between objects. It changes levels.
func (r *relief) lift(radius float64, levels []float32) {
	r.box.Blur(levels, stainBlur*radius, 1)
	vector.Mix(r.heights, r.heights, levels, 1, float32(stainShare*radius))
}

// split cuts an image's region into too many pieces, and lets an arbiter join them.
func (r *relief) split(radius float64, s stain, arbiter Arbiter) []shapes.Region {
	const ripple = 1e-3
	levels := make([]float32, len(r.heights))
	for i := range levels {
		levels[i] = s(r.wholeIndex(i))
	}
	if r.whole.Size[2] > 1 {
		r.lift(radius, levels)
		return r.splitSolid(radius)
	}
	depths, t := slices.Clone(r.heights), r.textureOf(levels, radius)
	r.lift(radius, levels)
	vector.Mix(r.heights, r.heights, t.valley, 1, float32(-valleyShare*radius))
	basins, _ := r.flood(float32(ripple * radius))
	(&joiner{relief: r, basins: basins, radius: radius, arbiter: arbiter}).run(depths, t)
	return r.pieces(basins)
}

// splitSolid goes by fixed rules, for want of labelled volumes to fit a judge on.
func (r *relief) splitSolid(radius float64) []shapes.Region {
	basins, passes := r.flood(float32(leastRise * radius))

	// A piece that is too small to be an object joins the one across its highest pass.
	areas := map[int32]float64{}
	for i, inside := range r.inside {
		if inside {
			areas[basins.summit(int32(i))]++
		}
	}
	for _, pass := range passes {
		a, b := basins.summit(pass[0]), basins.summit(pass[1])
		if a != b && min(areas[a], areas[b]) < pieceShare*ballOf(r.whole, radius) {
			basins.owners[b] = a
			areas[a] += areas[b]
		}
	}
	return r.pieces(basins)
}

// flood descends from the summits. One that rises too little above the pass to a
// higher one joins that. It also returns the other passes' summits, from the highest pass down.
func (r *relief) flood(leastRise float32) (_ basins, passes [][2]int32) {
	order := make([]int32, 0, r.Area)
	for i, inside := range r.inside {
		if inside {
			order = append(order, int32(i))
		}
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(r.heights[b], r.heights[a]), int(a-b)) })

	basins := basins{owners: slices.Repeat([]int32{-1}, len(r.inside))}
	for _, i := range order {
		var met [27]int32
		near, highest := met[:0], int32(-1)
		for _, j := range r.neighbours(met[:0], int(i)) {
			if basins.owners[j] >= 0 {
				near = append(near, j)
				if highest < 0 || r.heights[j] > r.heights[highest] {
					highest = j
				}
			}
		}
		if highest < 0 {
			basins.owners[i] = i
			continue
		}
		basins.owners[i] = basins.summit(highest)
		for _, j := range near {
			a, b := basins.summit(i), basins.summit(j)
			if r.heights[a] < r.heights[b] {
				a, b = b, a
			}
			switch {
			case a == b:
			case r.heights[b]-r.heights[i] < leastRise:
				basins.owners[b] = a
			default:
				passes = append(passes, [2]int32{a, b})
			}
		}
	}
	return basins, passes
}

// ballOf is the number of cells in a disc or a ball.
func ballOf(grid lattice.Grid, radius float64) float64 {
	if grid.Size[2] == 1 {
		return math.Pi * radius * radius
	}
	return 4 * math.Pi / 3 * radius * radius * radius / (grid.Spacing[0] * grid.Spacing[1] * grid.Spacing[2])
}

// neighbours appends a cell and those that touch it.
func (r *relief) neighbours(list []int32, i int) []int32 {
	at, size := r.box.Place(i), r.box.Size
	for z := max(at[2]-1, 0); z < min(at[2]+2, size[2]); z++ {
		for y := max(at[1]-1, 0); y < min(at[1]+2, size[1]); y++ {
			for x := max(at[0]-1, 0); x < min(at[0]+2, size[0]); x++ {
				list = append(list, int32((z*size[1]+y)*size[0]+x))
			}
		}
	}
	return list
}

// basins lead from each cell to its summit.
type basins struct{ owners []int32 }

func (b basins) summit(i int32) int32 {
	for b.owners[i] != i {
		b.owners[i] = b.owners[b.owners[i]]
		i = b.owners[i]
	}
	return i
}

func (r *relief) pieces(b basins) (pieces []shapes.Region) {
	runs := map[int32][]shapes.Run{}
	for _, run := range r.Runs {
		summitAt := func(x int) int32 { return b.summit(int32(r.indexOf(run) + x - run.From)) }
		for x := run.From; x < run.To; {
			from, summit := x, summitAt(x)
			for x < run.To && summitAt(x) == summit {
				x++
			}
			runs[summit] = append(runs[summit], shapes.Run{Y: run.Y, From: from, To: x})
		}
	}
	for _, own := range runs {
		pieces = append(pieces, shapes.RegionOf(r.Label, own))
	}
	slices.SortFunc(pieces, byFirstPixel)
	return pieces
}

func byFirstPixel(a, b shapes.Region) int {
	return cmp.Or(a.Runs[0].Y-b.Runs[0].Y, a.Runs[0].From-b.Runs[0].From)
}
