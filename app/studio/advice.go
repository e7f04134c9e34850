package studio

import (
	"errors"
	"fmt"

	"scribblecut/app/document"
	"scribblecut/app/outline"
	"scribblecut/app/segment"
	"scribblecut/app/session"
	"scribblecut/app/workspace"
	"scribblecut/solver"
)

// Advice is one line on what has happened, or on what to do next.
func Advice(v workspace.View, tools *Tools, player *Player) string {
	frame := player.frame
	switch {
	case v.Message != "":
		return v.Message
	case v.Source == nil:
		return "Open an image, or drop one here."
	case tools.Tool == Box:
		return "Drag a rectangle round the object."
	case tools.Tool == Knife:
		return "Drag a line right across an object to cut it. Click where two touch to merge them."
	case outline.Editable(v.State) != nil:
		return "Drag a point, or a side's middle to add one; right-click deletes it. Or dab to mend. Enter finishes, J relabels, Delete removes."
	case v.Picked != nil:
		return "Dab to mend this object. J gives it the chosen label, Delete removes it, and Enter finishes it."
	case tools.Tool == Pick && v.Source.IsVolume() && v.Objects == nil:
		return "Click to move the crosshair. Shift and a click do that with any tool."
	case tools.Tool == Pick:
		return "Click an object to change or delete it."
	case v.Objects != nil && !v.Drawing():
		return "Click the next object and press Enter, or pick one with T."
	case v.Outlined && len(v.Scribbles.Used()) == 1:
		return "Enter makes this outline an object as it is. Paint some background to have its edge found."
	case v.Looking && v.Blank():
		return "Looking for the object. You can paint meanwhile."
	case v.Recognised != nil && v.Blank() && v.Folder != nil:
		return "This looks like the object. Ctrl+S accepts it; or dab where it is wrong."
	case v.Recognised != nil && v.Blank():
		return "This looks like the object. Dab where it is wrong, or paint the one you want and some background."
	case frame != nil && frame.Err != nil:
		return adviceOnFailure(frame.Err)
	case v.MendsResult() && !player.Paused():
		return "An earlier version made this result. A dab mends its own place; Solver ▸ Solve afresh replaces it."
	case player.Paused():
		return "Paused: the result will not follow your strokes until you press P."
	case player.Similar() > 0:
		return fmt.Sprintf("About %d more objects look like this one.", player.Similar())
	case player.controls.Layer == session.Doubt:
		return "Pink is where the strokes so far barely decide: a stroke there helps most."
	}

	first, second := v.Labels.Get(tools.Label).Name, v.Labels.Get(document.Background).Name
	switch tools.Tool {
	case Eraser:
		return "Drag over strokes to erase them."
	case Lasso:
		return fmt.Sprintf("Draw round a region: the left button fills it with %s, the right with %s.", first, second)
	case Pencil:
		return fmt.Sprintf("Zoom in, and set single pixels: left for %s, right for %s.", first, second)
	}
	if v.Source.IsVolume() {
		return "Paint in any view. The wheel moves through slices, Shift+click the crosshair, Ctrl+U to where it is least sure."
	}
	return fmt.Sprintf("Where it is wrong, the left button paints %s and the right %s. The wheel zooms; Space and drag pans.", first, second)
}

func adviceOnFailure(err error) string {
	few, needsStrokes := errors.AsType[*segment.TooFewLabels](err)
	switch {
	case !needsStrokes:
		return err.Error()
	case len(few.Marked) == 0:
		return "Click on the object, paint a stroke on it, or drag a Box round it."
	case few.Marked[0] == document.Background:
		return "Now paint a stroke on the object, with the left button."
	}
	return "Now paint a stroke on the background, with the right button."
}

var statusNames = [...]string{"Solving", "Converged", "Stopped at the limit", "Diverged", "Stopped by rounding noise"}

// Progress says how far the solver is.
func (p *Player) Progress() string {
	f := p.frame
	switch {
	case f != nil && f.Saved:
		return "The saved result"
	case f == nil || f.Err != nil || f.Report == solver.Report{}:
		return "Waiting"
	case f.Preview && f.Report.Gap <= f.Settings.Tol:
		return "Preview · solving at full size…"
	}
	switch {
	case f.Report.Status == solver.Running && p.Paused():
		return describeAs("Paused", f.Report)
	case f.Preview:
		return describeAs("Preview", f.Report)
	}
	return Describe(f.Report)
}

// Describe puts a report in one line.
func Describe(r solver.Report) string { return describeAs(statusNames[r.Status], r) }

func describeAs(status string, r solver.Report) string {
	return fmt.Sprintf("%s · iteration %d · gap %.1e", status, r.Iterations, r.Gap)
}
