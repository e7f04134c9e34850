package network

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
)

// withoutCorrections separates the dabs from a prompt that also has a longer stroke of its own, or a box.
// The object is found without them, so that it stays as it was wherever they have nothing to mend.
func (p Prompt) withoutCorrections(full ndimage.Grid) (first, dabs Prompt, hasStroke bool) {
	first.Box = p.Box
	first.Own, dabs.Own = StrokesAndDabs(p.Own, full)
	first.Other, dabs.Other = StrokesAndDabs(p.Other, full)
	if first.Own == nil && p.Box.Empty() {
		return p, Prompt{}, false
	}
	return first, dabs, first.Own != nil
}

// StrokesAndDabs separates the short, round marks on a photo from the others.
func StrokesAndDabs(runs []ndimage.Run, full ndimage.Grid) (strokes, dabs []ndimage.Run) {
	const dabsAcross, leastFill = 14, 0.5 // a dab is shorter than the image's longer side over this, and about round
	for _, part := range ndimage.Join(ndimage.InReadingOrder(slices.Clone(runs)), func(int, int) bool { return true }) {
		side := max(part.Bounds.Dx(), part.Bounds.Dy())
		if side*dabsAcross < max(full.Width(), full.Height()) && float64(part.Area) >= leastFill*float64(side*side) {
			dabs = append(dabs, part.Runs...)
		} else {
			strokes = append(strokes, part.Runs...)
		}
	}
	return strokes, dabs
}

// areaToCorrect reports whether any dab concerns a patch. One patch grows to hold the object's dabs, wherever they are.
func (s search) areaToCorrect(patch Patch, dabs Prompt, grows bool) (area ndimage.Box, touched bool) {
	area = patch.Area
	if own := s.full.BoxOf(dabs.Own...); grows && !own.Empty() && s.Box.Empty() {
		s.least = s.margin * 2 * s.longestSide(area)
		area = area.Union(s.around(own, s.margin))
	}
	return area, slices.ContainsFunc(slices.Concat(dabs.Own, dabs.Other), func(r ndimage.Run) bool {
		return !s.full.BoxOf(r).Intersect(area).Empty()
	})
}

// correctionOf takes from a pass that has seen the dabs only the changes that go a dab's way, and are connected to it.
func correctionOf(before, after Patch, dabs Prompt, full ndimage.Grid) *Patch {
	const (
		leastChange, alreadyRight, hopeless = 1, 3, -6  // logits
		fade                                = 2         // cells
		noShare, wholeShare                 = 0.05, 0.3 // of a change that is accepted
	)
	grid, earlier := after.Logits.Grid, before.over(after.Area, -Surest)
	change, accepted := after.Logits.Values, ndimage.New(grid)
	vector.Mix(change, change, earlier, 1, -1)
	for side, runs := range [][]ndimage.Run{dabs.Own, dabs.Other} {
		marked, sign, changed := cellsWith(runs, full, after.Area, grid), float32(1-2*side), ndimage.New(grid)
		for i, was := range earlier {
			changed.Values[i] = min(sign*change[i]-leastChange, alreadyRight-sign*was, sign*(was+change[i])-hopeless)
		}
		for _, part := range partsOf(changed, marked) {
			if isMarked(part, marked, grid) {
				ndimage.Paint(accepted.Values, grid.Width(), part.Runs, 2)
			}
		}
	}
	grid.Blur(accepted.Values, fade, 1)
	vector.Clamp(accepted.Values, accepted.Values, 1, 0)
	vector.Mul(change, change, accepted.Values)
	vector.Mix(after.Logits.Values, earlier, change, 1, 1)

	// Anywhere else the earlier patch stays exactly as it is, so that the solver need not look at it again.
	correction := after.sharpened(photoSharpening, photoNeighbourhood)
	correction.share = accepted.Values
	vector.Clamp(correction.share, correction.share, 1/(wholeShare-noShare), -noShare/(wholeShare-noShare))
	return &correction
}
