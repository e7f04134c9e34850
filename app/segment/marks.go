package segment

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/solver"
	"scribblecut/solver/cost"
)

// TooFewLabels is the error for a document that has nothing to tell apart yet.
type TooFewLabels struct {
	Marked []uint8 // the one label that has strokes, or none
}

func (e *TooFewLabels) Error() string {
	const advice = "mark at least two labels (1 is the foreground, 2 the background)"
	if len(e.Marked) == 0 {
		return "there are no strokes; " + advice
	}
	return fmt.Sprintf("only label %d has strokes; %s", e.Marked[0], advice)
}

// transparentRuns marks the pixels that are more than half transparent as background.
func transparentRuns(m *imageio.Image) (runs []cost.Run) {
	const halfOpaque = 128
	for y := 0; m.Transparent && y < m.Height; y++ {
		row := m.Display.Pix[4*y*m.Width:]
		for x := 0; x < m.Width; x++ {
			from := x
			for x < m.Width && row[4*x+3] < halfOpaque {
				x++
			}
			if x > from {
				runs = append(runs, cost.Run{Y: y, From: from, To: x, Label: document.Background})
			}
		}
	}
	return runs
}

// markedRuns lists what is transparent, and then the strokes.
func markedRuns(state document.State) []cost.Run {
	return append(transparentRuns(state.Source.Image), state.Scribbles.Runs()...)
}

// labelsInUse lists the labels that take part, in rising order.
func labelsInUse(state document.State, runs []cost.Run) (ids []uint8) {
	var used [256]bool
	for _, r := range runs {
		used[r.Label] = true
	}
	for phase := range state.Settings.Phases {
		used[phase+1] = true
	}
	for _, id := range slices.Concat(priorIn(state).Labels(), lessonIn(state).Labels()) {
		used[id] = true
	}
	priorOfOneLabel := priorIn(state) != nil && len(priorIn(state).Labels()) < 2
	if !state.Box.Empty() || priorOfOneLabel || isRecognised(state) {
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

// solverMarks numbers the labels in use from 0, as the solver wants them. It changes runs.
func solverMarks(state document.State, runs []cost.Run) (ids []uint8, marks cost.Marks, err error) {
	ids = labelsInUse(state, runs)
	switch {
	case state.Objects != nil && !state.Drawing():
		return nil, marks, &TooFewLabels{}
	case len(ids) < 2:
		return nil, marks, &TooFewLabels{ids}
	case len(ids) > solver.MaxLabels:
		return nil, marks, fmt.Errorf("%d labels are in use, and there can be at most %d", len(ids), solver.MaxLabels)
	case !state.Box.Empty() && !state.Box.Overlaps(image.Rectangle{Max: state.Source.Size()}):
		return nil, marks, errors.New("the box lies outside the image")
	}

	var position [256]uint8
	for k, id := range ids {
		position[id] = uint8(k)
	}
	for k := range runs {
		runs[k].Label = position[runs[k].Label]
	}
	return ids, cost.Marks{Labels: len(ids), Background: slices.Index(ids, document.Background), Runs: runs, Box: state.Box}, nil
}
