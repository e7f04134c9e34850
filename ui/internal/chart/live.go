package chart

import (
	"fmt"
	"image/color"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/session"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
)

// Live follows the gap of the running solver: always in a small chart, and in a large one on request.
type Live struct {
	Small, Large fyne.CanvasObject

	binder       *kit.Binder
	small, large *Chart
	frame        *session.Frame
	byTime       bool
}

// NewLive returns the two charts, with the large one hidden.
func NewLive(b *kit.Binder, frame func() *session.Frame) *Live {
	l := &Live{binder: b, small: New(84, 4), large: New(124, 6)}
	caption := b.Text(func() string { return captionOf(frame()) })
	caption.SizeName = theme.SizeNameCaptionText
	enlarge := b.Button("", kit.ChartIcon, keys.Chart.Tip("Large chart"), l.Toggle).LitWhen(func() bool { return l.Large.Visible() })
	l.Small = container.NewVBox(widget.NewSeparator(), kit.Overlapping(container.NewBorder(nil, nil, nil, enlarge, caption), l.small))

	legend := &widget.Label{Text: "Certified gap.\nOrange lines mark\nyour changes.", SizeName: theme.SizeNameCaptionText}
	byTime := b.Check("By time", func() bool { return l.byTime }, func(on bool) {
		l.byTime = on
		l.draw()
	})
	l.Large = container.NewBorder(nil, nil, nil, container.NewVBox(legend, byTime), l.large)
	l.Large.Hide()

	b.OnSync(func() {
		if frame() != l.frame {
			l.frame = frame()
			l.draw()
		}
	})
	return l
}

func captionOf(frame *session.Frame) string {
	if frame == nil || frame.Report.Iterations == 0 {
		return "Gap to the minimum"
	}
	return fmt.Sprintf("Gap to the minimum · energy %.6g", frame.Report.Energy)
}

// Toggle shows or hides the large chart.
func (l *Live) Toggle() {
	kit.SetVisible(l.Large, !l.Large.Visible())
	l.draw()
	l.binder.Relayout()
}

func (l *Live) draw() {
	var runs []session.Run
	if l.frame != nil {
		runs = l.frame.Runs
	}
	l.small.Draw(plotOf(runs, false))
	if l.Large.Visible() {
		plot := plotOf(runs, l.byTime)
		for k := range plot.Curves {
			plot.Curves[k].Name = "" // the small chart has the legend, and this one must not push the image about
		}
		l.large.Draw(plot)
	}
}

// earlierColours tell the runs before the newest apart, on light and on dark.
var earlierColours = []color.NRGBA{{0xc0, 0x8a, 0x50, 255}, {0x5f, 0xa0, 0x8c, 255}, {0xa8, 0x84, 0xb0, 255}}

// plotOf draws the last of the runs in full, and the others faint.
func plotOf(runs []session.Run, byTime bool) Plot {
	plot := Plot{Unit: "iterations"}
	if byTime {
		plot.Unit = "milliseconds of solving"
	}
	for k, run := range runs {
		curve, marks := CurveOf(run.Samples, byTime)
		curve.Colour = earlierColours[run.Number%len(earlierColours)]
		curve.Faint = k < len(runs)-1
		if !curve.Faint {
			curve.Colour = theme.Color(theme.ColorNamePrimary)
			plot.Marks = marks
		}
		if len(runs) > 1 {
			curve.Count = strconv.Itoa(run.Iterations())
			curve.Name = run.Contrast(runs) + ": " + curve.Count
		}
		plot.Curves = append(plot.Curves, curve)
	}
	return plot
}

// CurveOf returns a run's curve, and where the user changed something.
func CurveOf(samples []session.Sample, byTime bool) (curve Curve, marks []float64) {
	for k, sample := range samples {
		x := float64(sample.Iteration)
		if byTime {
			x = 1000 * sample.Seconds
		}
		// A drag changes the problem many times, and gets one mark.
		if sample.Edited && k > 0 && !samples[k-1].Edited {
			marks = append(marks, curve.Points[k-1].X)
		}
		curve.Points = append(curve.Points, Point{x, sample.Gap})
	}
	return curve, marks
}
