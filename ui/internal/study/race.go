package study

import (
	"context"
	"errors"
	"strconv"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/session"
	"scribblecut/app/studio"
	"scribblecut/app/view"
	"scribblecut/ui/internal/chart"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/kit"
)

// A race is the dialog that solves the same strokes with two settings, in step.
type race struct {
	Subject
	lanes   [2]*lane
	chart   *chart.Chart
	verdict *widget.Label

	open context.Context    // ends with the dialog
	stop context.CancelFunc // ends the heat that is running
}

// Race sets the document's settings against a rival, and lets the user change both.
func (s Subject) Race(shown view.Scene) {
	style := shown.Style
	const chartHeight, decades = 96, 4
	open, closed := context.WithCancel(s.Host.Ctx)
	r := &race{Subject: s, chart: chart.New(chartHeight, decades), verdict: kit.Clipped(""), open: open, stop: func() {}}
	scene := view.Scene{State: s.State, Style: view.Style{Opacity: style.Opacity, OutlineOnly: style.OutlineOnly, Levels: style.Levels}}
	scene.Section = shown.Section
	r.lanes[0] = newLane(r, scene, 0)
	scene.Settings = studio.Rival(scene.Settings)
	r.lanes[1] = newLane(r, scene, 1)

	again := s.Host.Button("Race again", nil, "", r.start)
	again.Importance = widget.MediumImportance
	content := container.NewVBox(
		container.NewGridWithColumns(len(r.lanes), r.lanes[0].content, r.lanes[1].content),
		r.chart, container.NewBorder(nil, nil, nil, again, r.verdict))
	s.Host.Question("Race", kit.WithWidth(dialogWidth, content), dialogs.Answer{Text: "Close", Do: closed})
	r.start()
}

func (r *race) start() {
	r.stop()
	ctx, stop := context.WithCancel(r.open)
	r.stop = stop
	states := []document.State{r.lanes[0].scene.State, r.lanes[1].scene.State}

	r.Host.Background(func() error {
		return session.Race(ctx, states, r.Threads, func(frames []*session.Frame) {
			r.Host.PostAndWait(func() {
				if ctx.Err() == nil {
					r.show(frames)
				}
			})
		})
	}, func(err error) {
		if err != nil && !errors.Is(err, context.Canceled) {
			r.verdict.SetText(err.Error())
		}
	})
}

func (r *race) show(frames []*session.Frame) {
	plot := chart.Plot{Unit: "gap against iterations"}
	for k, frame := range frames {
		r.lanes[k].show(frame)
		curve, _ := chart.CurveOf(frame.Runs[0].Samples, false)
		curve.Colour = laneColours[k]
		curve.Count = strconv.Itoa(frame.Report.Iterations)
		plot.Curves = append(plot.Curves, curve)
	}
	r.chart.Draw(plot)
	kit.SetText(r.verdict, studio.Verdict(frames[0], frames[1]))
}

// laneHeight leaves the rest of the dialog its room on a small screen.
func (r *race) laneHeight() float32 {
	const rest, lowest, highest = 350, 120, 400
	return min(max(r.Host.Window.Canvas().Size().Height-rest, lowest), highest)
}
