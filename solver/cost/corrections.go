package cost

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/network"
)

// A dab would shift every region's scores a little. So the regions are scored with and without the dabs, and only
// those that a dab has changed its own way, and that are connected to it, take the first. All other costs stay exactly as they were.

// scoredStrokes are the scores of some marks that have no dabs.
type scoredStrokes struct {
	marks  Marks
	scores *regionScores
}

// withoutDabs separates the dabs from marks in which every label that has any also has a longer stroke, or the box stands for it.
func (m Marks) withoutDabs(grid ndimage.Grid) (strokes, dabs Marks) {
	strokes, dabs = m, m
	strokes.Runs, dabs.Runs = nil, nil
	for label := range m.Labels {
		long, short := network.StrokesAndDabs(m.runsOf(label), grid)
		if long == nil && short != nil && (m.Box.Empty() || m.Labels > 2) {
			return m, Marks{}
		}
		strokes.Runs, dabs.Runs = appendLabelled(strokes.Runs, long, label), appendLabelled(dabs.Runs, short, label)
	}
	return strokes, dabs
}

func appendLabelled(labelled []Run, runs []ndimage.Run, label int) []Run {
	for _, r := range runs {
		labelled = append(labelled, Run{r.Y, r.From, r.To, uint8(label)})
	}
	return labelled
}

// scoreLocally is scoreRegions with each dab confined to what it changes round itself.
func (m *Model) scoreLocally(marks, strokes, dabs Marks) *regionScores {
	last := m.lastStrokes
	sameLabels := last.marks.Labels == strokes.Labels && last.marks.Background == strokes.Background
	if !sameLabels || last.marks.Box != strokes.Box || !slices.Equal(last.marks.Runs, strokes.Runs) {
		strokes.Runs = slices.Clone(strokes.Runs)
		m.lastStrokes = scoredStrokes{strokes, m.scoreRegions(strokes)}
	}
	if dabs.Runs == nil {
		return m.lastStrokes.scores
	}
	scores, dabbed := m.scoreRegions(marks), m.seedPixels(dabs)
	parallel.Each(len(scores), m.threads, func(k int) {
		scores[k] = m.divisions[k].Confined(m.lastStrokes.scores[k], scores[k], dabbed)
	})
	return scores
}
