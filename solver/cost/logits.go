package cost

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/network"
)

// rest is the label that gets what the networks give to no other, or −1 if each is weighed against the others.
func (m Marks) rest() int {
	if !m.Box.Empty() {
		return m.Background
	}
	if m.Background >= 0 && m.Labels == 2 && m.runsOf(1-m.Background) == nil && m.runsOf(m.Background) != nil {
		return 1 - m.Background
	}
	return m.Background
}

// prompt is what the marks say about one label.
func (m Marks) prompt(label int, grid ndimage.Grid) (p network.Prompt) {
	for _, r := range m.Runs {
		if int(r.Label) == label {
			p.Own = append(p.Own, ndimage.LabelRun(r).Run())
		} else {
			p.Other = append(p.Other, ndimage.LabelRun(r).Run())
		}
	}
	if !m.Box.Empty() {
		p.Box = m.box(grid)
	}
	return p
}

// predictEach has a network weigh each label but the rest against all others. A label without marks gets a prediction of nothing.
func (m Marks) predictEach(grid ndimage.Grid, threads int, predict func(network.Prompt, int) network.Prediction) []*network.Prediction {
	predictions, rest := make([]*network.Prediction, m.Labels), m.rest()
	var labels []int
	for label := range m.Labels {
		if label != rest {
			labels = append(labels, label)
		}
	}
	share := max(parallel.Threads(threads)/len(labels), 1)
	parallel.Each(len(labels), threads, func(k int) {
		prediction, prompt := network.Prediction{Grid: grid}, m.prompt(labels[k], grid)
		if prompt.Own != nil || !prompt.Box.Empty() {
			prediction = predict(prompt, share)
		}
		predictions[labels[k]] = &prediction
	})
	return slices.Clip(predictions)
}
