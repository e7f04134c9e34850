package segment

import (
	"context"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
	"scribblecut/app/spread"
	"scribblecut/internal/lattice"
	"scribblecut/internal/vector"
	"scribblecut/solver"
)

// volumeCosts find "this object" in a volume.
type volumeCosts struct {
	threads        int
	bands          []int
	volume         spread.Volume
	working, small *spread.Level
	weights        map[lattice.Grid]edgeWeights
}

type edgeWeights struct {
	edges  float64 // the setting that they were made for
	values []float32
}

func (c *volumeCosts) analyse(ctx context.Context, state document.State) error {
	if c.working != nil && slices.Equal(c.bands, state.Bands()) && c.volume.Grid == state.Grid() {
		return nil
	}
	volume := spread.Volume{Grid: state.Grid(), Channels: len(state.Bands()), Row: pictureOf(state).Row}
	working := volume.Shrink(ctx, spread.WorkingCells, c.threads)
	small := working.Volume().Shrink(ctx, spread.PreviewCells, c.threads)
	if ctx.Err() == nil {
		*c = volumeCosts{c.threads, state.Bands(), volume, working, small, map[lattice.Grid]edgeWeights{}}
	}
	return ctx.Err()
}

func (c *volumeCosts) maps(_ context.Context, job *Job) (costMaps, error) {
	return &volumeMaps{*c, job.marksOnly()}, nil
}

type volumeMaps struct {
	volumeCosts
	job *Job
}

func (m *volumeMaps) fill(ctx context.Context, p *solver.Problem, alpha float64, preview bool) {
	level, onto := m.working, m.volume
	if preview {
		level, onto = m.small, m.small.Volume()
	}
	inks := m.inksOn(level.Grid)
	m.job.fillFromOdds(p, onto.Grid, alpha, m.threads, func(odds []float32, label int) {
		ink := make([]uint8, len(inks))
		for i, painted := range inks {
			if painted&(1<<label) != 0 {
				ink[i] = spread.Own
			} else if painted != 0 {
				ink[i] = spread.Other
			}
		}
		if priorIn(m.job.State) == nil {
			m.judge(ctx, level, ink).Enlarge(ctx, odds, onto)
		} else {
			m.mend(odds, level, onto.Grid, ink, label)
		}
	})
	p.Weights = m.weightsOf(onto)
}

// inksOn gives each cell a bit for every label that is painted on it.
func (m *volumeMaps) inksOn(grid lattice.Grid) []uint32 {
	inks := make([]uint32, grid.Cells())
	for label, runs := range m.job.markedRuns() {
		for _, run := range shapes.Regridded(runs, m.volume.Grid, grid) {
			for i := run.Y*grid.Size[0] + run.From; i < run.Y*grid.Size[0]+run.To; i++ {
				inks[i] |= 1 << label
			}
		}
	}
	return inks
}

// judge takes the middle of a box for a label without strokes, and the first voxel for the rest if they have none.
func (m *volumeMaps) judge(ctx context.Context, level *spread.Level, ink []uint8) spread.Verdict {
	if !slices.Contains(ink, spread.Own) {
		low, high := m.job.BoxCorners()
		for axis := range low {
			inset := (high[axis] - low[axis]) * 3 / 8
			low[axis], high[axis] = low[axis]+inset, high[axis]-inset
		}
		middle := shapes.Regridded(shapes.Block(low, high, m.volume.Size[1]), m.volume.Grid, level.Grid)
		shapes.Paint(ink, level.Size[0], middle, spread.Own)
	}
	return level.Judge(ctx, withOthers(ink), spread.Fitted)
}

func withOthers(ink []uint8) []uint8 {
	if !slices.Contains(ink, spread.Other) {
		ink[0] = spread.Other
		if !slices.Contains(ink, spread.Own) {
			ink[len(ink)-1] = spread.Own
		}
	}
	return ink
}

// mend lets a prior hold, except where a stroke that contradicts it has influence.
func (m *volumeMaps) mend(odds []float32, level *spread.Level, onto lattice.Grid, ink []uint8, label int) {
	const firm = 3
	clear(odds)
	m.job.addPrior(odds, onto, label, firm)
	believed := make([]float32, len(ink))
	m.job.addPrior(believed, level.Grid, label, 1)

	for side, sign := range [...]float32{spread.Own: 1, spread.Other: -1} {
		// Only a contradiction spreads, among the cells that the prior has on the other side.
		claim := make([]uint8, len(ink))
		for i, belief := range believed {
			if belief*sign < 0 && int(ink[i]) == side {
				claim[i] = spread.Own
			} else if belief*sign < 0 && ink[i] == 0 {
				claim[i] = spread.Other
			}
		}
		if !slices.Contains(claim, spread.Own) {
			continue
		}
		influence, width := level.Influence(withOthers(claim)), onto.Size[0]
		stretch, line := level.Stretcher(onto), make([]float32, width)
		for row := range onto.Size[1] * onto.Size[2] {
			stretch(line, influence, row)
			vector.Mix(odds[row*width:][:width], odds[row*width:], line, 1, 2*firm*sign)
		}
	}
}

// weightsOf makes a boundary cheaper where the volume changes.
func (m *volumeMaps) weightsOf(v spread.Volume) []float32 {
	edges := m.job.Settings.Edges
	if edges == 0 {
		return nil
	}
	known := m.weights[v.Grid]
	if known.edges != edges {
		known = edgeWeights{edges, edgeWeightsOf(v, edges, m.threads)}
		m.weights[v.Grid] = known
	}
	return known.values
}
