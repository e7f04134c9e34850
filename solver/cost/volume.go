package cost

import (
	"context"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/spread"
)

// A VolumeModel finds the marked object in a volume, from strokes on a few of its slices.
type VolumeModel struct {
	picture        Image
	working, small *spread.Level
	weights        map[ndimage.Grid]edgeWeights
	threads        int
	prior          *Prior
}

type edgeWeights struct {
	edges  float64 // the setting that they were made for
	values []float32
}

// NewVolumeModel analyses a volume on this many threads, or all for 0.
func NewVolumeModel(volume Image, threads int) *VolumeModel {
	working := spread.Shrink(volume.channels(), spread.WorkingCells, threads)
	small := spread.Shrink(working.Channels(), spread.PreviewCells, threads)
	return &VolumeModel{picture: volume, working: working, small: small, weights: map[ndimage.Grid]edgeWeights{}, threads: threads}
}

// WithPriors returns a model of the same volume in which the first prior holds, except round a stroke that contradicts it.
func (m *VolumeModel) WithPriors(priors ...Prior) (_ *VolumeModel, err error) {
	with := *m
	with.prior, err = onePrior(priors)
	return &with, err
}

// Maps weighs each label against the rest.
func (m *VolumeModel) Maps(marks Marks, options Options) (*Maps, error) {
	if err := marks.validate(m.picture.grid()); err != nil {
		return nil, err
	}
	return &Maps{m.picture, marks, m.threads, func(ctx context.Context, costs canvas) []float32 {
		level, channels := m.working, m.picture.channels()
		if costs.preview {
			level, channels = m.small, m.small.Channels()
		}
		costs.paintOdds(marks, m.picture.grid(), func(odds ndimage.Image, label int) {
			seeds := m.seedsOn(level.Grid, marks, label)
			if m.prior == nil {
				level.Predict(ctx, withOthers(seeds), spread.Fitted).Enlarge(ctx, odds.Values, channels)
			} else {
				m.mend(odds, level, seeds, label)
			}
		})
		return m.weightsOf(channels, options.Edges)
	}}, nil
}

// seedsOn says of each cell whether it is marked with a label or with another. A label without strokes gets the middle of the box.
func (m *VolumeModel) seedsOn(grid ndimage.Grid, marks Marks, label int) []uint8 {
	full, seeds := m.picture.grid(), make([]uint8, grid.Cells())
	paint := func(runs []ndimage.Run, seed uint8) {
		ndimage.Paint(seeds, grid.Width(), ndimage.Regridded(runs, full, grid), seed)
	}
	box := marks.box(full)
	paint(full.Outside(box), spread.Other)
	for other := range marks.Labels {
		paint(marks.runsOf(other), spread.Other)
	}

	own := marks.runsOf(label)
	if own == nil && m.prior == nil {
		for axis, size := range box.Size() {
			box.Low[axis] += size * 3 / 8
			box.High[axis] -= size * 3 / 8
		}
		own = ndimage.Block(box.Low, box.High, full.Height())
	}
	paint(own, spread.Own)
	return seeds
}

// withOthers takes the first voxel for the rest, if they have no marks.
func withOthers(seeds []uint8) []uint8 {
	if !slices.Contains(seeds, spread.Other) {
		seeds[0] = spread.Other
		if !slices.Contains(seeds, spread.Own) {
			seeds[len(seeds)-1] = spread.Own
		}
	}
	return seeds
}

// mend lets a prior hold, except where a stroke that contradicts it has influence.
func (m *VolumeModel) mend(odds ndimage.Image, level *spread.Level, seeds []uint8, label int) {
	const firm = 3
	depth, believed := m.picture.grid().Size[2], ndimage.New(level.Grid)
	clear(odds.Values)
	m.prior.addTo(odds, depth, label, firm)
	m.prior.addTo(believed, depth, label, 1)

	for side, sign := range [...]float32{spread.Own: 1, spread.Other: -1} {
		// Only a contradiction spreads, among the cells that the prior has on the other side.
		against := make([]uint8, len(seeds))
		for i, belief := range believed.Values {
			if belief*sign < 0 && int(seeds[i]) == side {
				against[i] = spread.Own
			} else if belief*sign < 0 && seeds[i] == 0 {
				against[i] = spread.Other
			}
		}
		if !slices.Contains(against, spread.Own) {
			continue
		}
		influence := level.Influence(withOthers(against))
		enlarge, line := level.Interpolator(odds.Size, ndimage.AtCentre), make([]float32, odds.Width())
		for y := range odds.Rows() {
			enlarge.Row(line, influence, y, 1)
			vector.Mix(odds.Row(y), odds.Row(y), line, 1, 2*firm*sign)
		}
	}
}

// weightsOf makes a boundary cheaper where the volume changes.
func (m *VolumeModel) weightsOf(channels []ndimage.Source, edges float64) []float32 {
	if edges == 0 {
		return nil
	}
	known := m.weights[channels[0].Grid]
	if known.edges != edges {
		known = edgeWeights{edges, edgeWeightsOf(channels, edges, m.threads)}
		m.weights[channels[0].Grid] = known
	}
	return known.values
}
