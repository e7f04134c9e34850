package segment

import (
	"slices"

	"scribblecut/app/document"
	"scribblecut/internal/ndimage"
)

// obstacles lists the finished objects that the one in hand must stay out of. It
// may overlap one that it was picked from under or over, or is mostly painted on.
func obstacles(state document.State) []*document.Object {
	if state.Objects == nil {
		return nil
	}
	var runs []ndimage.Run
	for _, run := range state.Scribbles.Runs() {
		if run.Label != document.Background {
			runs = append(runs, run.Run())
		}
	}
	painted := ndimage.RegionOf(0, runs)
	return slices.DeleteFunc(slices.Clone(state.Objects.All()), func(o *document.Object) bool {
		return 2*o.Overlap(painted) > painted.Area || state.Picked != nil && o.Overlap(state.Picked.Region) > 0
	})
}

func isObjectLabel(id uint8) bool { return id != 0 && id != document.Background }

// clearObstacles makes sure of what the pins say, which a solve that stopped early has not reached.
func clearObstacles(state document.State, labels []uint8) {
	if state.Objects == nil {
		return
	}
	for _, o := range obstacles(state) {
		ndimage.Paint(labels, state.Source.Width, o.Runs, document.Background)
	}
	paintStrokes(labels, state.Scribbles, isObjectLabel)
}

func paintStrokes(labels []uint8, strokes *document.Scribbles, wanted func(label uint8) bool) {
	for _, run := range strokes.Runs() {
		if wanted(run.Label) {
			ndimage.Paint(labels, strokes.Size().X, []ndimage.Run{run.Run()}, run.Label)
		}
	}
}
