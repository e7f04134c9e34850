package cost

import (
	"context"
	"image"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
	"scribblecut/solver"
	"scribblecut/solver/cost/internal/network"
)

// A Part is the cells from Low up to High, along x, y and z.
type Part struct{ Low, High [3]int }

// Support returns a part of the image outside which one label is the cheapest at every pixel. If it knows
// of none, the label is −1. A solve of that part, with some margin, is one of the whole image if it leaves
// that label on the part's rim: with no flow outside, those pixels add nothing to the energy or to its lower bound.
func (m *Maps) Support() (part Part, outside int) {
	full, rest := m.picture.grid(), m.marks.rest()
	if m.contested == nil || rest < 0 {
		return Part(full.Bounds()), -1
	}
	box := m.contested()
	if !m.marks.Box.Empty() {
		box = box.Intersect(m.marks.box(full))
	}
	for _, r := range m.marks.Runs {
		if int(r.Label) != rest {
			box = box.Union(full.BoxOf(ndimage.LabelRun(r).Run()))
		}
	}
	if m.marks.Excluded != nil && rest != m.marks.Background {
		box = full.Bounds()
	}
	return Part(box), rest
}

// FillPart is FillVolume at full size for a part of the image, with the very same costs and weights there.
// The maps must have a Support, unless the part is the whole.
func (m *Maps) FillPart(ctx context.Context, v *solver.Volume, alpha float64, part Part) {
	m.fill(ctx, v, alpha, canvas{whole: m.picture.grid(), area: ndimage.Box(part)})
}

// contestedBy bounds the pixels where a label may beat the rest. Its lead is the sum of its logit and of
// one that is interpolated from a coarse grid, in the same unit. That function may be nil.
func contestedBy(predictions []*network.Prediction, coarse ndimage.Grid, leadOf func(label int) []float32) (box ndimage.Box) {
	for label, prediction := range predictions {
		if prediction == nil {
			continue
		}
		lead := make([]float32, coarse.Cells())
		if leadOf != nil {
			lead = leadOf(label)
		}
		ceiling := prediction.Ceiling(coarse, -slices.Max(lead))
		vector.Mix(lead, lead, ceiling.Values, 1, 1)
		runs := ndimage.RunsWhere(image.Rect(0, 0, coarse.Width(), coarse.Rows()), func(x, y int) bool { return lead[y*coarse.Width()+x] > 0 })
		if runs != nil {
			box = box.Union(coarse.BoxOf(runs...).Widened(1).Intersect(coarse.Bounds()).Regridded(coarse, prediction.Grid))
		}
	}
	return box
}
