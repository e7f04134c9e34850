// Package count turns a label map into the objects that a person would count, and measures them.
package count

import (
	"cmp"
	"image"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
)

// Background is the label that is no object.
const Background = 2

// A Channel gives a cell's value by its index.
type Channel func(index int) float32

// Rules say which objects there are. With the zero value, each connected region is one.
type Rules struct {
	Split      bool // part those that touch
	FillHoles  bool
	SkipBorder bool
	MinSize    int // in cells
	MaxSize    int // 0 is no limit
}

// A Seam is a line that cuts objects, or with equal ends a point at which two merge.
type Seam struct{ From, To image.Point }

// A Counter finds the objects in the label maps of one image or volume.
type Counter struct {
	ndimage.Grid
	Rules
	Seams    []Seam
	Channels []Channel            // from 0 to 1
	StrokeAt func(x, y int) uint8 // the painted label, or 0
	Threads  int
	Merge    MergeRule // nil is the fitted one
}

// Objects applies the rules and the seams to labels, and changes the labels to match.
func (c Counter) Objects(labels []uint8) []ndimage.Region {
	if c.FillHoles {
		c.fillHoles(labels)
	}
	objects := slices.DeleteFunc(c.parted(labels, false), c.Drops)
	Paint(labels, c.Width(), objects)
	return objects
}

// Paint makes labels those of some objects, with the background between them.
func Paint(labels []uint8, width int, objects []ndimage.Region) {
	for i := range labels {
		labels[i] = Background
	}
	for _, o := range objects {
		ndimage.Paint(labels, width, o.Runs, o.Label)
	}
}

// Drops reports whether the rules for size and border leave an object out.
func (c Counter) Drops(r ndimage.Region) bool { return c.isTooLarge(r) || c.isSmallOrCutOff(r) }

func (c Counter) isTooLarge(r ndimage.Region) bool { return c.MaxSize > 0 && r.Area > c.MaxSize }

func (c Counter) isSmallOrCutOff(r ndimage.Region) bool {
	return r.Area < c.MinSize || c.SkipBorder && touchesBorder(c.Grid, r)
}

// IsFiltered reports whether labels show no sign of what the rules would drop or fill.
func (c Counter) IsFiltered(labels []uint8) bool {
	filled := slices.Clone(labels)
	if c.FillHoles {
		c.fillHoles(filled)
	}
	return slices.Equal(filled, labels) && !slices.ContainsFunc(c.components(labels), func(r ndimage.Region) bool {
		return c.isSmallOrCutOff(r) || !c.Split && c.isTooLarge(r)
	})
}

// Parted is Objects for labels that have been filtered already, so that every pixel stays.
func (c Counter) Parted(labels []uint8) []ndimage.Region { return c.parted(labels, true) }

func (c Counter) parted(labels []uint8, keepSpecks bool) []ndimage.Region {
	objects := c.components(labels)
	if c.Split {
		objects = c.splitAll(objects, keepSpecks)
	}
	for _, seam := range c.Seams {
		objects = sew(objects, seam)
	}
	slices.SortFunc(objects, byFirstPixel)
	return objects
}

func (c Counter) components(labels []uint8) []ndimage.Region {
	all := ndimage.Map{Grid: c.Grid, Labels: labels}.Components()
	return slices.DeleteFunc(all, func(r ndimage.Region) bool { return r.Label == Background })
}

// extent returns a region's first cell along each axis, and the one after its last.
func extent(grid ndimage.Grid, r ndimage.Region) (low, high [3]int) {
	height := grid.Size[1]
	low, high = [3]int{r.Bounds.Min.X, height, r.Bounds.Min.Y / height}, [3]int{r.Bounds.Max.X, 0, (r.Bounds.Max.Y-1)/height + 1}
	for _, run := range r.Runs {
		low[1], high[1] = min(low[1], run.Y%height), max(high[1], run.Y%height+1)
	}
	return low, high
}

func touchesBorder(grid ndimage.Grid, r ndimage.Region) bool {
	low, high := extent(grid, r)
	for axis, size := range grid.Size {
		if (size > 1 || axis < 2) && (low[axis] == 0 || high[axis] == size) {
			return true
		}
	}
	return false
}

// fillHoles gives background that does not reach the border to the label beside it, unless it is painted.
// A hole is connected by edges only, as what closes it may be connected by corners.
func (c Counter) fillHoles(labels []uint8) {
	grid := c.Grid
	width := grid.Size[0]
	for _, hole := range (ndimage.Map{Grid: grid, Labels: labels}).FaceComponents() {
		if hole.Label == Background && !touchesBorder(grid, hole) && !hole.PaintedBy(c.StrokeAt) {
			ndimage.Paint(labels, width, hole.Runs, labels[hole.Runs[0].Y*width+hole.Runs[0].From-1])
		}
	}
}

// splitAll separates the objects that touch. Pieces that are too small to be objects are specks.
func (c Counter) splitAll(regions []ndimage.Region, keepSpecks bool) []ndimage.Region {
	heightMaps := make([]*heightMap, len(regions))
	parallel.Each(len(regions), c.Threads, func(k int) { heightMaps[k] = newHeightMap(c.Grid, regions[k]) })
	radii, intensities := usualRadii(heightMaps, c.StrokeAt), c.intensitiesOf(regions)
	merge := c.Merge
	if merge == nil {
		merge = MergeRuleOf(Fitted[0])
	}

	pieces := make([][]ndimage.Region, len(regions))
	parallel.Each(len(regions), c.Threads, func(k int) {
		label := regions[k].Label
		pieces[k] = heightMaps[k].split(radii[label], intensities[label], merge)
	})
	return slices.DeleteFunc(slices.Concat(pieces...), func(r ndimage.Region) bool {
		return !keepSpecks && float64(r.Area) < speckShare*ballOf(c.Grid, radii[r.Label]) && !r.PaintedBy(c.StrokeAt)
	})
}

// usualRadii gives each label the median depth of its painted regions, or else the depth that half of its area is in regions below.
func usualRadii(heightMaps []*heightMap, strokeAt func(x, y int) uint8) (radii [256]float64) {
	var painted, all [256][]*heightMap
	for _, r := range heightMaps {
		all[r.Label] = append(all[r.Label], r)
		if r.PaintedBy(strokeAt) {
			painted[r.Label] = append(painted[r.Label], r)
		}
	}
	median := func(list []*heightMap, weight func(*heightMap) int) float64 {
		slices.SortFunc(list, func(a, b *heightMap) int { return cmp.Compare(a.deepest, b.deepest) })
		total := 0
		for _, r := range list {
			total += weight(r)
		}
		for _, r := range list {
			total -= 2 * weight(r)
			if total <= 0 {
				return float64(r.deepest)
			}
		}
		return 0
	}
	for label := range radii {
		usual := median(all[label], func(r *heightMap) int { return r.Area })
		radii[label] = cmp.Or(median(painted[label], func(*heightMap) int { return 1 }), usual)
	}
	return radii
}
