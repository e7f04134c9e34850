package ui

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/session"
	"scribblecut/app/view"
)

// The views, in the order offered.
var views = []struct {
	name  string
	layer session.Layer
}{
	{"Result", session.NoLayer}, {"Cut-out", session.NoLayer}, {"Where to paint next", session.Doubt},
	{"Soft field u", session.SoftField}, {"Cost map", session.CostMap}, {"Edge weights", session.EdgeWeights},
}

const cutoutView = 1

func (e *editor) currentView() int {
	for k, v := range views {
		if v.layer == e.controls.Layer && (k == cutoutView) == e.style.Cutout {
			return k
		}
	}
	return 0
}

func (e *editor) chooseView(k int) {
	e.restyle(func(s *view.Style) { s.Cutout = k == cutoutView })
	e.control(func(c *session.Controls) { c.Layer = views[k].layer })
}

var brushScale = scale{1, 600, true}

func (e *editor) setBrush(diameter float64) {
	e.brush = min(max(math.Round(diameter), brushScale.low), brushScale.high)
}

func (e *editor) toolBar() fyne.CanvasObject {
	pick := func(text string, icon fyne.Resource, t tool) *widget.Button {
		return e.toggle(text, icon, func() bool { return e.tool == t }, func() { e.tool = t })
	}
	var names []string
	for _, v := range views {
		names = append(names, v.name)
	}
	size := clipped("")
	e.onSync(func() { setText(size, fmt.Sprintf("%.0f px", e.brush)) })
	export := e.button("Export", theme.UploadIcon(), e.exportDefault)
	export.Importance = widget.HighImportance
	left := container.NewHBox(
		e.button("Open", theme.FolderOpenIcon(), e.askOpen), widget.NewSeparator(),
		pick("Brush", brushIcon, brushTool), pick("Eraser", eraserIcon, eraserTool), pick("Box", boxIcon, boxTool),
		withWidth(110, e.slider(brushScale, func() float64 { return e.brush }, e.setBrush)), withWidth(56, size), widget.NewSeparator(),
		e.enabledWhen(func() bool { return e.doc != nil && e.doc.CanUndo() }, e.button("", theme.ContentUndoIcon(), e.undo)),
		e.enabledWhen(func() bool { return e.doc != nil && e.doc.CanRedo() }, e.button("", theme.ContentRedoIcon(), e.redo)),
		e.button("Clear", theme.DeleteIcon(), e.clearMarks),
	)
	right := container.NewHBox(e.button("Fit", theme.ZoomFitIcon(), e.canvas.fit), withWidth(170, e.choice(names, e.currentView, e.chooseView)), export)
	return container.NewVBox(container.NewBorder(nil, nil, left, right), widget.NewSeparator())
}
