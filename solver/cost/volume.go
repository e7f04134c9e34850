package cost

import (
	"context"
	"sync"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/tiled"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/network"
)

// previewVoxels is about the size of a volume's preview.
const previewVoxels = 64_000

// A VolumeModel finds the marked object in a volume, from strokes on a few of its slices.
type VolumeModel struct {
	picture     Image
	full, small network.Volume
	weights     map[ndimage.Grid]*edgeWeights
	origin      *origin
	threads     int
	prior       *Prior
}

// NewVolumeModel analyses a volume on this many threads, or all for 0.
func NewVolumeModel(volume Image, threads int) *VolumeModel {
	m := &VolumeModel{picture: volume, full: volume.channels(), origin: new(origin), threads: threads}
	m.weights = map[ndimage.Grid]*edgeWeights{}
	for _, channel := range m.full {
		m.small = append(m.small, channel.Resized(volume.previewGrid(), threads).Source())
	}
	return m
}

// WithPriors returns a model of the same volume in which the first prior holds, except round a stroke that contradicts it.
func (m *VolumeModel) WithPriors(priors ...Prior) (_ *VolumeModel, err error) {
	with := *m
	with.prior, err = onePrior(priors)
	return &with, err
}

// Maps weighs each label against the rest.
func (m *VolumeModel) Maps(marks Marks, options Options) (*Maps, error) {
	full := m.picture.grid()
	if err := marks.validate(full); err != nil {
		return nil, err
	}
	predictions := sync.OnceValue(func() []*network.Prediction { return marks.predictEach(full, m.threads, m.full.Predict) })
	sumOn := func(channels network.Volume) costSum {
		price := canvas{whole: channels[0].Grid}.oddsPrice(full)
		return costSum{grid: channels[0].Grid, logits: enlarged(predictions(), channels...), logitPrice: price}
	}
	maps := &Maps{picture: m.picture, marks: marks, threads: m.threads, origin: m.origin}
	maps.render = func(ctx context.Context, costs canvas) []float32 {
		channels := m.full
		if costs.preview {
			channels = m.small
		}
		if m.prior != nil {
			costs.paintOdds(marks, full, func(odds ndimage.Image, label int) float32 {
				m.mend(odds, channels, marks, label)
				return 1
			})
		} else if ctx.Err() == nil {
			costs.paint(sumOn(channels).painter)
		}
		return m.weightsOf(channels, options.Edges).over(costs.whole, costs.area, m.threads)
	}
	if m.prior == nil {
		maps.onDemand = func() (costSum, *tiled.Weights) { return sumOn(m.full), m.weightsOf(m.full, options.Edges).Weights }
	}
	return maps, nil
}

// mend lets a prior hold, except where a stroke that contradicts it has influence.
func (m *VolumeModel) mend(odds ndimage.Image, channels network.Volume, marks Marks, label int) {
	const firm = 3
	full, prompt := m.picture.grid(), marks.prompt(label, m.picture.grid())
	clear(odds.Values)
	m.prior.addTo(odds, full.Size[2], label, firm)

	signs := [2]float32{1, -1}
	var influences [2]network.Prediction
	for side, strokes := range [][]ndimage.Run{prompt.Own, prompt.Other} {
		var against []ndimage.Run
		for _, run := range strokes {
			for x := run.From; x < run.To; x++ {
				at := full.Nearest(odds.Grid, full.Place(run.Y*full.Width()+x))
				if signs[side]*odds.Values[odds.Index(at)] < 0 {
					against = append(against, ndimage.Run{Y: run.Y, From: x, To: x + 1})
				}
			}
		}
		influences[side] = m.full.Influence(against, m.threads)
	}
	parallel.Rows(odds.Rows(), m.threads, func(from, to int) {
		line := make([]float32, odds.Width())
		for side, influence := range influences {
			logits, gain := influence.Enlarged(channels...), signs[side]*firm/network.Surest
			for y := from; y < to; y++ {
				logits.Read(ndimage.Run{Y: y, To: len(line)}, line)
				vector.Combine(odds.Row(y), [][]float32{odds.Row(y), line}, []float32{1, gain}, signs[side]*firm, vector.NoFloor)
			}
		}
	})
}

// weightsOf keeps the last weights for each grid.
func (m *VolumeModel) weightsOf(channels []ndimage.Source, edges float64) *edgeWeights {
	if edges == 0 {
		return new(edgeWeights)
	}
	known := m.weights[channels[0].Grid]
	if known == nil || known.edges != edges {
		known = &edgeWeights{edges: edges, Weights: voxelWeights(channels, edges)}
		m.weights[channels[0].Grid] = known
	}
	return known
}
