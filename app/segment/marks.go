package segment

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/ndimage"
	"scribblecut/solver"
	"scribblecut/solver/cost"
)

// TooFewLabels is the error for a document that has nothing to tell apart yet.
type TooFewLabels struct {
	Marked []uint8 // the one label that has strokes, or none
}

func (e *TooFewLabels) Error() string {
	if len(e.Marked) == 0 {
		return "there are no strokes; mark the object with label 1, and any background with label 2"
	}
	return fmt.Sprintf("only label %d has strokes; here at least two labels need them (1 is the foreground, 2 the background)", e.Marked[0])
}

// transparentRuns marks the pixels that are more than half transparent as background.
func transparentRuns(m *imageio.Image) (runs []ndimage.LabelRun) {
	const halfOpaque = 128
	for y := 0; m.Transparent && y < m.Height; y++ {
		row := m.Display.Pix[4*y*m.Width:]
		for x := 0; x < m.Width; x++ {
			from := x
			for x < m.Width && row[4*x+3] < halfOpaque {
				x++
			}
			if x > from {
				runs = append(runs, ndimage.LabelRun{Y: y, From: from, To: x, Label: document.Background})
			}
		}
	}
	return runs
}

// markedRuns lists what is transparent, and then the strokes.
func markedRuns(state document.State) []ndimage.LabelRun {
	return append(transparentRuns(state.Source.Image), state.Scribbles.Runs()...)
}

// selectsAlone reports whether the strokes are of one label, and a network finds the object under them.
func selectsAlone(state document.State) bool {
	used := state.Scribbles.Used()
	if len(used) != 1 || state.Outlined || used[0] == document.Background && state.Objects != nil {
		return false
	}
	return state.Settings.Similar == 0 && state.Settings.Phases == 0 && state.Prior == nil && state.Picked == nil
}

// labelsInUse lists the labels that take part, in rising order.
func labelsInUse(state document.State, runs []ndimage.LabelRun) (ids []uint8) {
	var used [256]bool
	for _, r := range runs {
		used[r.Label] = true
	}
	for phase := range state.Settings.Phases {
		used[phase+1] = true
	}
	for _, id := range slices.Concat(priorIn(state).Labels(), taughtIn(state).Labels()) {
		used[id] = true
	}
	priorOfOneLabel := priorIn(state) != nil && len(priorIn(state).Labels()) < 2
	if !state.Box.Empty() || priorOfOneLabel || isRecognised(state) || selectsAlone(state) {
		otherObjects := slices.Contains(used[document.Background+1:], true)
		used[document.Background] = true
		used[document.Foreground] = used[document.Foreground] || !otherObjects
	}

	for id, inUse := range used {
		if inUse {
			ids = append(ids, uint8(id))
		}
	}
	return ids
}

// newJob numbers the labels in use from 0, as the solver wants them, and gives it the marks.
func newJob(state document.State, transparent []ndimage.LabelRun) (*Job, error) {
	runs := slices.Concat(transparent, state.Scribbles.Runs())
	ids := labelsInUse(state, runs)
	switch {
	case state.Objects != nil && !state.Drawing():
		return nil, &TooFewLabels{}
	case len(ids) < 2:
		return nil, &TooFewLabels{ids}
	case len(ids) > solver.MaxLabels:
		return nil, fmt.Errorf("%d labels are in use, and there can be at most %d", len(ids), solver.MaxLabels)
	case !state.Box.Empty() && !state.Box.Overlaps(image.Rectangle{Max: state.Source.Size()}):
		return nil, errors.New("the box lies outside the image")
	}

	var position [256]uint8
	for k, id := range ids {
		position[id] = uint8(k)
	}
	marks := cost.Marks{Labels: len(ids), Background: slices.Index(ids, document.Background), Box: state.Box, BoxSlices: state.BoxSlices}
	marks.Runs = make([]cost.Run, len(runs))
	for k, run := range runs {
		run.Label = position[run.Label]
		marks.Runs[k] = cost.Run(run)
	}
	if marks.Background >= 0 {
		for _, o := range obstacles(state) {
			for _, run := range o.Runs {
				marks.Excluded = append(marks.Excluded, cost.Run{Y: run.Y, From: run.From, To: run.To})
			}
		}
	}
	return &Job{State: state, IDs: ids, marks: marks, transparent: len(transparent)}, nil
}
