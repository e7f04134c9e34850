package network

import (
	"math"
	"slices"

	"scribblecut/internal/ndimage"
)

// A search runs a network on an area, and then on close-ups of what it has found, until they fit the object.
type search struct {
	Prompt
	full ndimage.Grid

	pass    func(area ndimage.Box, previous *Patch) Patch
	margin  float64 // round an object, as a share of its size
	least   float64 // the side of the closest close-up, in pixels
	settled float64 // a close-up that overlaps the last area by this share is not worth a pass
}

// refine makes at most so many passes in a row.
func (s search) refine(area ndimage.Box, previous *Patch, passes int) (patches []Patch) {
	patch := s.pass(area, previous)
	if passes == 1 {
		return []Patch{patch}
	}
	closeUps := s.closeUps(patch)
	if len(closeUps) == 0 || len(closeUps) == 1 && previous != nil && overlap(closeUps[0], patch.Area) > s.settled {
		return []Patch{patch}
	}
	for _, closeUp := range closeUps {
		patches = append(patches, s.refine(closeUp, &patch, passes-1)...)
	}
	return patches
}

// overlap is the intersection over union.
func overlap(a, b ndimage.Box) float64 {
	both := a.Intersect(b).Cells()
	return float64(both) / float64(a.Cells()+b.Cells()-both)
}

// closeUps returns an area round each object of a patch. Objects that lie close together share one.
func (s search) closeUps(patch Patch) []ndimage.Box {
	const mostCloseUps, mostOverlap = 4, 0.25
	grid := patch.Logits.Grid
	own := cellsWith(s.Own, s.full, patch.Area, grid)
	var objects []ndimage.Box
	for _, part := range partsOf(patch.Logits, own) {
		if isMarked(part, own, grid) {
			objects = append(objects, s.placed(grid.BoxOf(part.Runs...), patch))
		}
	}
	for a := 0; a < len(objects); a++ {
		for b := a + 1; b < len(objects); b++ {
			first, second := s.around(objects[a], s.margin), s.around(objects[b], s.margin)
			shared := float64(first.Intersect(second).Cells()) / float64(min(first.Cells(), second.Cells()))
			if len(objects) > mostCloseUps || shared > mostOverlap {
				objects[a] = objects[a].Union(objects[b])
				objects, b = slices.Delete(objects, b, b+1), a
			}
		}
	}
	for k, object := range objects {
		objects[k] = s.around(object, s.margin)
	}
	return objects
}

// partsOf lists the connected parts of what is found or painted.
func partsOf(logits ndimage.Image, own []bool) []ndimage.Region {
	found := ndimage.Map{Grid: logits.Grid, Labels: make([]uint8, len(own))}
	for i, logit := range logits.Values {
		if logit > 0 || own[i] {
			found.Labels[i] = 1
		}
	}
	return slices.DeleteFunc(found.Components(), func(part ndimage.Region) bool { return part.Label == 0 })
}

func isMarked(part ndimage.Region, own []bool, grid ndimage.Grid) bool {
	return slices.ContainsFunc(part.Runs, func(r ndimage.Run) bool { return hasAny(own[r.Y*grid.Width():][r.From:r.To]) })
}

// placed gives the place in the image of a box of a patch's cells. Where that touches the patch's side, the object is taken to go on.
func (s search) placed(cells ndimage.Box, patch Patch) ndimage.Box {
	const growth = 0.25
	box := cells.Regridded(patch.Logits.Grid, ndimage.Grid{Size: patch.Area.Size()})
	for axis, size := range box.Size() {
		box.Low[axis] += patch.Area.Low[axis]
		box.High[axis] += patch.Area.Low[axis]
		if cells.Low[axis] == 0 {
			box.Low[axis] -= int(growth * float64(size))
		}
		if cells.High[axis] == patch.Logits.Size[axis] {
			box.High[axis] += int(growth * float64(size))
		}
	}
	return box.Intersect(s.full.Bounds())
}

// longestSide is in units of the grid's least spacing.
func (s search) longestSide(box ndimage.Box) (longest float64) {
	for axis, size := range box.Size() {
		longest = max(longest, float64(size)*s.full.Spacing[axis])
	}
	return longest
}

// around widens a box on each side by a share of its size, and by more where it is narrow.
func (s search) around(box ndimage.Box, share float64) ndimage.Box {
	const evenness = 0.4
	longest := s.longestSide(box)
	for axis, size := range box.Size() {
		spacing := s.full.Spacing[axis]
		margin := share * ((1-evenness)*float64(size) + evenness*longest/spacing)
		cells := int(math.Ceil(max(margin, (s.least/spacing-float64(size))/2)))
		box.Low[axis] -= cells
		box.High[axis] += cells
	}
	return box.Intersect(s.full.Bounds())
}
