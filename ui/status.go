package ui

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/app/session"
	"scribblecut/solver"
)

// A statusBar has a line of advice with the pointer's position, and a line for the solver.
type statusBar struct {
	e       *editor
	content fyne.CanvasObject

	advice, pointer *widget.Label
	message         string // shown instead of the usual advice until the next edit
}

var paces = []int{0, 50, 10, 3, 1}

func newStatusBar(e *editor) *statusBar {
	s := &statusBar{e: e, advice: clipped(""), pointer: clipped("")}
	s.pointer.Alignment = fyne.TextAlignTrailing
	progress, pause := clipped(""), e.button("", theme.MediaPauseIcon(), e.togglePause)
	e.onSync(func() {
		setText(s.advice, cmp.Or(s.message, s.usualAdvice()))
		setText(progress, s.progress())
		s.showPointer()
		icon := theme.MediaPauseIcon()
		if e.controls.Paused {
			icon = theme.MediaPlayIcon()
		}
		if pause.Icon.Name() != icon.Name() {
			pause.SetIcon(icon)
		}
	})
	speeds := []string{"Full speed", "50 iterations a frame", "10 iterations a frame", "3 iterations a frame", "1 iteration a frame"}
	playback := container.NewHBox(
		e.button("", theme.MediaReplayIcon(), e.session.Restart), pause, e.button("", theme.MediaSkipNextIcon(), e.stepOnce),
		withWidth(175, e.choice(speeds, func() int { return slices.Index(paces, e.controls.Pace) }, e.choosePace)),
	)
	chart := e.toggle("Chart", chartIcon, func() bool { return e.chart.content.Visible() }, func() { e.chart.toggle() })
	s.content = container.New(overlapping{}, container.NewBorder(nil, nil, nil, withWidth(panelWidth, s.pointer), s.advice),
		container.NewPadded(container.NewBorder(nil, nil, playback, chart, progress)))
	return s
}

func (e *editor) choosePace(k int) { e.control(func(c *session.Controls) { c.Pace = paces[k] }) }

func (e *editor) togglePause() { e.control(func(c *session.Controls) { c.Paused = !c.Paused }) }

func (e *editor) stepOnce() {
	e.control(func(c *session.Controls) { c.Paused = true })
	e.session.Step()
}

func (s *statusBar) say(message string) {
	if s.message != message {
		s.message = message
		s.e.sync()
	}
}

func (s *statusBar) usualAdvice() string {
	e := s.e
	switch {
	case e.doc == nil:
		return "Open an image, or drop one here."
	case e.tool == boxTool:
		return "Drag a rectangle round the object."
	case e.frame != nil && e.frame.Err != nil:
		few, waiting := errors.AsType[*segment.TooFewLabels](e.frame.Err)
		switch {
		case !waiting:
			return e.frame.Err.Error()
		case len(few.Marked) == 0:
			return "Paint a stroke on the object with the left button, or drag a Box round it."
		case few.Marked[0] == document.Background:
			return "Now paint a stroke on the object, with the left button."
		}
		return "Now paint a stroke on the background, with the right button."
	case e.controls.Paused:
		return "Paused: the result will not follow your strokes until you press P."
	case e.controls.Layer == session.Doubt:
		return "Pink is where the strokes so far barely decide: a stroke there helps most."
	case e.tool == eraserTool:
		return "Drag over strokes to erase them."
	}
	return fmt.Sprintf("Left drag paints %s, right drag %s. The wheel zooms; Space and drag pans.", e.doc.Labels.Get(e.label).Name, e.doc.Labels.Get(document.Background).Name)
}

func (s *statusBar) progress() string {
	f := s.e.frame
	switch {
	case f == nil || f.Err != nil || f.Report == solver.Report{}:
		return "Waiting"
	case f.Preview:
		return "Preview · solving at full size…"
	}
	state := [...]string{"Solving", "Converged", "Stopped at the limit", "Diverged"}[f.Report.Status]
	if f.Report.Status == solver.Running && s.e.controls.Paused {
		state = "Paused"
	}
	return fmt.Sprintf("%s · iteration %d · energy %.6g · gap %.1e", state, f.Report.Iterations, f.Report.Energy, f.Report.Gap)
}

func (s *statusBar) showPointer() {
	c := s.e.canvas
	if !c.ready() {
		return
	}
	source := s.e.doc.Source
	text := fmt.Sprintf("%d×%d", source.Width, source.Height)
	at := image.Pt(int(math.Floor(c.pointed().X)), int(math.Floor(c.pointed().Y)))
	if c.hovering && at.In(source.Display.Rect) {
		text = fmt.Sprintf("%d, %d:", at.X, at.Y)
		for channel := range source.Channels {
			text += fmt.Sprintf(" %.6g", source.Value(at.X, at.Y, channel))
		}
	}
	setText(s.pointer, text+" · "+percent(c.viewport.Zoom))
}
