// Package count turns a label map into the objects that a person would count, and measures them.
package count

import (
	"cmp"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
	"scribblecut/internal/lattice"
	"scribblecut/internal/parallel"
)

// Objects applies a state's rules for counting, and its seams, to labels. It changes the labels to match.
func Objects(state document.State, labels []uint8, threads int) []shapes.Region {
	if state.Settings.Count.FillHoles {
		fillHoles(state.Grid(), labels, state.Scribbles)
	}
	objects := slices.DeleteFunc(parted(state, labels, threads, false), func(r shapes.Region) bool {
		tooLarge := state.Settings.Count.MaxSize > 0 && r.Area > state.Settings.Count.MaxSize
		return tooLarge || isSmallOrCutOff(state, r)
	})
	Paint(labels, state.Source.Width, objects)
	return objects
}

// Paint makes labels those of some objects, with the background between them.
func Paint(labels []uint8, width int, objects []shapes.Region) {
	for i := range labels {
		labels[i] = document.Background
	}
	for _, o := range objects {
		shapes.Paint(labels, width, o.Runs, o.Label)
	}
}

func isSmallOrCutOff(state document.State, r shapes.Region) bool {
	rules := state.Settings.Count
	return r.Area < rules.MinSize || rules.SkipBorder && touchesBorder(state.Grid(), r)
}

// IsFiltered reports whether labels show no sign of what the state's rules would drop or fill.
func IsFiltered(state document.State, labels []uint8) bool {
	rules, grid := state.Settings.Count, state.Grid()
	filled := slices.Clone(labels)
	if rules.FillHoles {
		fillHoles(grid, filled, state.Scribbles)
	}
	return slices.Equal(filled, labels) && !slices.ContainsFunc(objectsIn(grid, labels), func(r shapes.Region) bool {
		return isSmallOrCutOff(state, r) || !rules.Split && rules.MaxSize > 0 && r.Area > rules.MaxSize
	})
}

// Parted is Objects for labels that have been filtered already, so that every pixel stays.
func Parted(state document.State, labels []uint8, threads int) []shapes.Region {
	return parted(state, labels, threads, true)
}

func parted(state document.State, labels []uint8, threads int, keepSpecks bool) []shapes.Region {
	objects := objectsIn(state.Grid(), labels)
	if state.Settings.Count.Split {
		var specks []shapes.Region
		objects = splitAll(state, objects, threads, ArbiterOf(Fitted[0]), func(r shapes.Region) { specks = append(specks, r) })
		if keepSpecks {
			objects = append(objects, specks...)
		}
	}
	for _, seam := range state.Seams.All() {
		objects = sew(objects, seam)
	}
	slices.SortFunc(objects, byFirstPixel)
	return objects
}

func objectsIn(grid lattice.Grid, labels []uint8) []shapes.Region {
	return slices.DeleteFunc(Regions(grid, labels), func(r shapes.Region) bool { return r.Label == document.Background })
}

// Split only separates the objects that touch, as an arbiter of one's own says.
func Split(state document.State, labels []uint8, threads int, arbiter Arbiter) []shapes.Region {
	return splitAll(state, objectsIn(state.Grid(), labels), threads, arbiter, func(shapes.Region) {})
}

// Regions lists the connected regions of an image or a volume.
func Regions(grid lattice.Grid, labels []uint8) []shapes.Region {
	return shapes.Map{Width: grid.Size[0], Height: grid.Size[1] * grid.Size[2], Labels: labels}.RegionsInSlicesOf(grid.Size[1])
}

// extent returns a region's first cell along each axis, and the one after its last.
func extent(grid lattice.Grid, r shapes.Region) (low, high [3]int) {
	height := grid.Size[1]
	low, high = [3]int{r.Bounds.Min.X, height, r.Bounds.Min.Y / height}, [3]int{r.Bounds.Max.X, 0, (r.Bounds.Max.Y-1)/height + 1}
	for _, run := range r.Runs {
		low[1], high[1] = min(low[1], run.Y%height), max(high[1], run.Y%height+1)
	}
	return low, high
}

func touchesBorder(grid lattice.Grid, r shapes.Region) bool {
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
func fillHoles(grid lattice.Grid, labels []uint8, strokes *document.Scribbles) {
	width := grid.Size[0]
	whole := shapes.Map{Width: width, Height: grid.Size[1] * grid.Size[2], Labels: labels}
	for _, hole := range whole.FacingRegions(grid.Size[1], document.Background) {
		if !touchesBorder(grid, hole) && !hole.PaintedBy(strokes.At) {
			shapes.Paint(labels, width, hole.Runs, labels[hole.Runs[0].Y*width+hole.Runs[0].From-1])
		}
	}
}

// splitAll hands the pieces that are too small to be objects to drop.
func splitAll(state document.State, regions []shapes.Region, threads int, arbiter Arbiter, drop func(shapes.Region)) []shapes.Region {
	reliefs := make([]*relief, len(regions))
	parallel.Each(len(regions), threads, func(k int) { reliefs[k] = newRelief(state.Grid(), regions[k]) })
	radii := usualRadii(reliefs, state.Scribbles)
	stains := stainsOf(state, regions)

	pieces := make([][]shapes.Region, len(regions))
	parallel.Each(len(regions), threads, func(k int) {
		label := regions[k].Label
		pieces[k] = reliefs[k].split(radii[label], stains[label], arbiter)
	})
	return slices.DeleteFunc(slices.Concat(pieces...), func(r shapes.Region) bool {
		speck := float64(r.Area) < speckShare*ballOf(state.Grid(), radii[r.Label]) && !r.PaintedBy(state.Scribbles.At)
		if speck {
			drop(r)
		}
		return speck
	})
}

// usualRadii gives each label the median depth of its painted regions, or else the depth that half of its area is in regions below.
func usualRadii(reliefs []*relief, strokes *document.Scribbles) (radii [256]float64) {
	var painted, all [256][]*relief
	for _, r := range reliefs {
		all[r.Label] = append(all[r.Label], r)
		if r.PaintedBy(strokes.At) {
			painted[r.Label] = append(painted[r.Label], r)
		}
	}
	median := func(list []*relief, weight func(*relief) int) float64 {
		slices.SortFunc(list, func(a, b *relief) int { return cmp.Compare(a.deepest, b.deepest) })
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
		usual := median(all[label], func(r *relief) int { return r.Area })
		radii[label] = cmp.Or(median(painted[label], func(*relief) int { return 1 }), usual)
	}
	return radii
}
