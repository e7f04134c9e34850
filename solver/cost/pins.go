package cost

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/tiled"
	"scribblecut/internal/vector"
)

// pins make the marks hold on one of an image's grids: a marked pixel's label costs nothing, and any other a price.
type pins struct {
	grid       ndimage.Grid
	price      float32
	box        ndimage.Box // all outside it is background
	background uint8

	runs  []Run   // row by row; within one, the later holds
	start []int32 // row y's are runs[start[y]:start[y+1]]
}

// pinPrice is more than a pixel can save in boundary: (Σ 1/h + √Σ 1/h²)·α, and twice that under Potts.
func (m *Maps) pinPrice(alpha float64) float32 {
	const inImage, inVolume = 3.5, 4.8
	price := inImage * alpha
	if m.picture.Depth > 1 {
		price = inVolume * alpha
	}
	if m.marks.Labels > 2 {
		price *= 2
	}
	return float32(price)
}

func (m *Maps) pinsOn(grid ndimage.Grid, alpha float64) *pins {
	full := m.picture.grid()
	p := &pins{grid: grid, price: m.pinPrice(alpha), box: m.marks.box(full).Regridded(full, grid), background: uint8(m.marks.Background)}
	runs := slices.Concat(m.marks.Excluded, m.marks.Runs)
	for k := range m.marks.Excluded {
		runs[k].Label = p.background
	}
	if grid.Size != full.Size {
		runs = regridded(runs, full, grid)
	}

	p.runs, p.start = make([]Run, len(runs)), make([]int32, grid.Rows()+2)
	for _, r := range runs {
		p.start[r.Y+2]++
	}
	for y := 1; y < len(p.start); y++ {
		p.start[y] += p.start[y-1]
	}
	for _, r := range runs {
		p.runs[p.start[r.Y+1]] = r
		p.start[r.Y+1]++
	}
	return p
}

func regridded(runs []Run, from, to ndimage.Grid) (moved []Run) {
	for _, r := range runs {
		for _, run := range ndimage.Regridded([]ndimage.Run{ndimage.LabelRun(r).Run()}, from, to) {
			moved = append(moved, Run{run.Y, run.From, run.To, r.Label})
		}
	}
	return moved
}

func (p *pins) row(y int) []Run { return p.runs[p.start[y]:p.start[y+1]] }

// paint writes the pins over each label's costs along a run.
func (p *pins) paint(run ndimage.Run, rows [][]float32) {
	give := func(from, to int, label uint8) {
		from, to = max(from, run.From)-run.From, min(to, run.To)-run.From
		for l := 0; l < len(rows) && from < to; l++ {
			if l == int(label) {
				clear(rows[l][from:to])
			} else {
				vector.Fill(rows[l][from:to], p.price)
			}
		}
	}
	if p.box != p.grid.Bounds() {
		inside := p.grid.BoxOf(run).Intersect(p.box)
		if inside.Empty() {
			inside = ndimage.Box{}
		}
		give(0, inside.Low[0], p.background)
		give(inside.High[0], run.To, p.background)
	}
	for _, r := range p.row(run.Y) {
		give(r.From, r.To, r.Label)
	}
}

// bound mends the bounds of the tiles across a strip for the pins in it.
func (p *pins) bound(strip ndimage.Box, bounds []tiled.Bound) {
	touch := func(from, to int, label uint8) {
		for k := from / tiled.Width; k*tiled.Width < to; k++ {
			bounds[k].Margin = min(bounds[k].Margin, p.price)
			if bounds[k].Label != label {
				bounds[k].Margin = 0
			}
		}
	}
	inside := strip.Intersect(p.box)
	for k := 0; k < len(bounds) && inside != strip; k++ {
		tile := strip
		tile.Low[0], tile.High[0] = k*tiled.Width, min((k+1)*tiled.Width, strip.High[0])
		if shared := tile.Intersect(inside); shared.Empty() {
			bounds[k] = tiled.Bound{Label: p.background, Margin: p.price}
		} else if shared != tile {
			touch(tile.Low[0], tile.High[0], p.background)
		}
	}
	for row := range strip.Cells() / strip.Size()[0] {
		for _, r := range p.row(strip.RowIn(p.grid, row)) {
			touch(r.From, r.To, r.Label)
		}
	}
}

// changedSince lists areas outside which the pins are those of an earlier set on the same grid, if that is known.
func (p *pins) changedSince(earlier *pins) (areas []ndimage.Box, known bool) {
	if p.price != earlier.price || p.box != earlier.box || p.background != earlier.background {
		return nil, false
	}
	for y := range p.grid.Rows() {
		now, before := p.row(y), earlier.row(y)
		for len(now) > 0 && len(before) > 0 && now[0] == before[0] {
			now, before = now[1:], before[1:]
		}
		for len(now) > 0 && len(before) > 0 && now[len(now)-1] == before[len(before)-1] {
			now, before = now[:len(now)-1], before[:len(before)-1]
		}
		for _, r := range slices.Concat(now, before) {
			areas = append(areas, p.grid.BoxOf(ndimage.LabelRun(r).Run()))
		}
	}
	return areas, true
}
