package cost

import (
	"context"
	"slices"
	"sync"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/network"
)

// previewVoxels is about the size of a volume's preview.
const previewVoxels = 64_000

// A VolumeModel finds the marked object in a volume, from strokes on a few of its slices.
type VolumeModel struct {
	picture     Image
	full, small network.Volume
	weights     map[ndimage.Grid]edgeWeights
	threads     int
	prior       *Prior
}

// NewVolumeModel analyses a volume on this many threads, or all for 0.
func NewVolumeModel(volume Image, threads int) *VolumeModel {
	m := &VolumeModel{picture: volume, full: volume.channels(), weights: map[ndimage.Grid]edgeWeights{}, threads: threads}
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
	var contested func() ndimage.Box
	if m.prior == nil {
		contested = sync.OnceValue(func() ndimage.Box {
			return m.tightened(contestedBy(predictions(), m.small[0].Grid, nil), predictions())
		})
	}
	return &Maps{m.picture, marks, m.threads, func(ctx context.Context, costs canvas) []float32 {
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
			m.paintLogits(costs, channels, predictions())
		}
		return m.weightsOf(channels, costs.area, options.Edges)
	}, contested}, nil
}

// tightened bounds the voxels in a box that have a positive logit. The network's cells are so large
// that their bound can hold three times as many, and one pass over it costs far less than solving it.
func (m *VolumeModel) tightened(loose ndimage.Box, predictions []*network.Prediction) (box ndimage.Box) {
	full, isPositive := m.picture.grid(), func(logit float32) bool { return logit > 0 }
	var mu sync.Mutex
	for _, prediction := range predictions {
		if prediction == nil || loose.Empty() {
			continue
		}
		parallel.Rows(loose.Cells()/loose.Size()[0], m.threads, func(from, to int) {
			var found ndimage.Box
			read, logits := prediction.Reader(m.full...), make([]float32, full.Width())
			for k := from; k < to; k++ {
				y := loose.RowIn(full, k)
				read(y, logits)
				if first := slices.IndexFunc(logits[loose.Low[0]:loose.High[0]], isPositive); first >= 0 {
					end := loose.High[0]
					for !isPositive(logits[end-1]) {
						end--
					}
					found = found.Union(full.BoxOf(ndimage.Run{Y: y, From: loose.Low[0] + first, To: end}))
				}
			}
			mu.Lock()
			defer mu.Unlock()
			box = box.Union(found)
		})
	}
	return box
}

func (m *VolumeModel) paintLogits(costs canvas, channels network.Volume, predictions []*network.Prediction) {
	price := costs.oddsPrice(m.picture.grid())
	costs.paint(func() painter {
		addLogits := logitPainter(predictions, channels, price)
		return func(y int, rows [][]float32) {
			for _, row := range rows {
				clear(row)
			}
			addLogits(y, rows)
		}
	})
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
			read, gain := influence.Reader(channels...), signs[side]*firm/network.Surest
			for y := from; y < to; y++ {
				read(y, line)
				vector.Combine(odds.Row(y), [][]float32{odds.Row(y), line}, []float32{1, gain}, signs[side]*firm, vector.NoFloor)
			}
		}
	})
}

// weightsOf keeps the last weights for each grid.
func (m *VolumeModel) weightsOf(channels []ndimage.Source, area ndimage.Box, edges float64) []float32 {
	if edges == 0 {
		return nil
	}
	known := m.weights[channels[0].Grid]
	if known.edges != edges || known.area != area {
		known = edgeWeights{edges, area, voxelWeights(channels, area, edges, m.threads)}
		m.weights[channels[0].Grid] = known
	}
	return known.values
}
