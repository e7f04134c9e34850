package cost

import (
	"context"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/tiled"
	"scribblecut/solver"
)

// A Part is the cells from Low up to High, along x, y and z.
type Part struct{ Low, High [3]int }

// Support returns a part of the image outside which one label is the cheapest at every pixel. If it knows
// of none, the label is −1. A solve of that part, with some margin, is one of the whole image if it leaves
// that label on the part's rim: with no flow outside, those pixels add nothing to the energy or to its lower bound.
func (m *Maps) Support() (part Part, outside int) {
	const anyAlpha, stripRows = 1, 4
	full, rest, problem := m.picture.grid(), m.marks.rest(), m.Tiled(anyAlpha)
	if problem == nil || rest < 0 {
		return Part(full.Bounds()), -1
	}
	var box ndimage.Box
	reader, bounds := problem.Costs.Reader(), make([]tiled.Bound, (full.Width()+tiled.Width-1)/tiled.Width)
	for z := range full.Size[2] {
		for y := 0; y < full.Height(); y += stripRows {
			strip := ndimage.Box{Low: [3]int{0, y, z}, High: [3]int{full.Width(), min(y+stripRows, full.Height()), z + 1}}
			reader.Bound(strip, bounds)
			for k, bound := range bounds {
				if !bound.Proves() || int(bound.Label) != rest {
					strip.Low[0], strip.High[0] = k*tiled.Width, min((k+1)*tiled.Width, full.Width())
					box = box.Union(strip)
				}
			}
		}
	}
	return Part(box), rest
}

// FillPart is FillVolume at full size for a part of the image, with the very same costs and weights there.
// The maps must have a Support, unless the part is the whole.
func (m *Maps) FillPart(ctx context.Context, v *solver.Volume, alpha float64, part Part) {
	m.fill(ctx, v, alpha, canvas{whole: m.picture.grid(), area: ndimage.Box(part)})
}
