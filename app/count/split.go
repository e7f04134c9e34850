package count

import (
	"cmp"
	"math"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
)

// All but the last are relative to the objects' usual radius.
const (
	speckShare      = 0.04 // of its disc: less is dropped
	pieceShare      = 0.3  // of its ball: less is not split off in a volume
	leastProminence = 0.06 // of a local maximum above its saddle, in a volume
	intensityShare  = 0.8  // how far an object's whole contrast lifts the height map
	intensityBlur   = 0.25
	valleyShare     = 2   // how far a dark line lowers it, in an image
	depthBlur       = 0.7 // in pixels
)

// A heightMap is the depth of a region's cells, in a box around it.
type heightMap struct {
	ndimage.Region
	whole, box ndimage.Grid
	corner     [3]int
	inside     []bool
	heights    []float32
	deepest    float32
}

// newHeightMap takes a region to go on beyond the image's border.
func newHeightMap(whole ndimage.Grid, region ndimage.Region) *heightMap {
	const rim = 4
	r := &heightMap{Region: region, whole: whole, box: whole}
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
	r.heights = r.box.DistanceTransform(func(i int) bool { return r.inside[i] }, 1)
	r.box.Blur(r.heights, depthBlur, 1)
	r.deepest = min(slices.Max(r.heights), float32(slices.Max(whole.Size[:])))
	return r
}

func (r *heightMap) indexOf(run ndimage.Run) int {
	height := r.whole.Size[1]
	return r.box.Index([3]int{run.From - r.corner[0], run.Y%height - r.corner[1], run.Y/height - r.corner[2]})
}

// wholeIndex is that of one of the box's cells in the whole grid.
func (r *heightMap) wholeIndex(i int) int {
	at := r.box.Place(i)
	return r.whole.Index([3]int{at[0] + r.corner[0], at[1] + r.corner[1], at[2] + r.corner[2]})
}

// lift raises the height map where the intensity is strong, since it is weaker between objects. It changes levels.
func (r *heightMap) lift(radius float64, levels []float32) {
	r.box.Blur(levels, intensityBlur*radius, 1)
	vector.Mix(r.heights, r.heights, levels, 1, float32(intensityShare*radius))
}

// split cuts an image's region into too many pieces, and lets the merge rule join them.
func (r *heightMap) split(radius float64, s intensity, merge MergeRule) []ndimage.Region {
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
	basins, _ := r.watershed(float32(ripple * radius))
	(&joiner{heightMap: r, Basins: basins, radius: radius, merge: merge}).run(depths, t)
	return r.pieces(basins)
}

// splitSolid goes by fixed rules, for want of labelled volumes to fit an MLP on.
func (r *heightMap) splitSolid(radius float64) []ndimage.Region {
	basins, saddles := r.watershed(float32(leastProminence * radius))

	// A piece that is too small to be an object joins the one across its highest saddle.
	areas := map[int32]float64{}
	for i, inside := range r.inside {
		if inside {
			areas[basins.Peak(int32(i))]++
		}
	}
	for _, saddle := range saddles {
		a, b := basins.Peak(saddle[0]), basins.Peak(saddle[1])
		if a != b && min(areas[a], areas[b]) < pieceShare*ballOf(r.whole, radius) {
			basins[b] = a
			areas[a] += areas[b]
		}
	}
	return r.pieces(basins)
}

func (r *heightMap) watershed(leastProminence float32) (ndimage.Basins, [][2]int32) {
	return ndimage.Image{Grid: r.box, Values: r.heights}.Watershed(r.inside, leastProminence)
}

// ballOf is the number of cells in a disc or a ball.
func ballOf(grid ndimage.Grid, radius float64) float64 {
	if grid.Size[2] == 1 {
		return math.Pi * radius * radius
	}
	return 4 * math.Pi / 3 * radius * radius * radius / (grid.Spacing[0] * grid.Spacing[1] * grid.Spacing[2])
}

func (r *heightMap) pieces(b ndimage.Basins) (pieces []ndimage.Region) {
	runs := map[int32][]ndimage.Run{}
	for _, run := range r.Runs {
		peakAt := func(x int) int32 { return b.Peak(int32(r.indexOf(run) + x - run.From)) }
		for x := run.From; x < run.To; {
			from, peak := x, peakAt(x)
			for x < run.To && peakAt(x) == peak {
				x++
			}
			runs[peak] = append(runs[peak], ndimage.Run{Y: run.Y, From: from, To: x})
		}
	}
	for _, own := range runs {
		pieces = append(pieces, ndimage.RegionOf(r.Label, own))
	}
	slices.SortFunc(pieces, byFirstPixel)
	return pieces
}

func byFirstPixel(a, b ndimage.Region) int {
	return cmp.Or(a.Runs[0].Y-b.Runs[0].Y, a.Runs[0].From-b.Runs[0].From)
}
