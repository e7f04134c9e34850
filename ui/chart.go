package ui

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/session"
)

// The chart's log axis runs from 1 down this many powers of ten.
const decades = 6

type chartPoint struct{ x, y float64 }

type chartCurve struct {
	colour color.Color
	points []chartPoint
}

// A chart plots curves on a log axis, with upright marks.
type chart struct {
	widget.BaseWidget
	height float32

	curves   []chartCurve
	marks    []float64
	from, to float64

	raster         *canvas.Raster
	picture        *image.RGBA
	yTicks, xTicks []*canvas.Text
}

func newChart(height float32) *chart {
	c := &chart{height: height, to: 1}
	c.raster = canvas.NewRaster(c.draw)
	c.raster.ScaleMode = canvas.ImageScalePixels
	for k := 0; k <= decades; k += 2 {
		c.yTicks = append(c.yTicks, &canvas.Text{Text: fmt.Sprintf("%.0e", math.Pow10(-k)), TextSize: 10, Alignment: fyne.TextAlignTrailing})
	}
	for _, alignment := range []fyne.TextAlign{fyne.TextAlignLeading, fyne.TextAlignCenter, fyne.TextAlignTrailing} {
		c.xTicks = append(c.xTicks, &canvas.Text{TextSize: 10, Alignment: alignment})
	}
	c.ExtendBaseWidget(c)
	return c
}

func (c *chart) plot(curves []chartCurve, marks []float64, unit string) {
	c.curves, c.marks, c.from, c.to = curves, marks, math.Inf(1), 0
	for _, curve := range curves {
		if n := len(curve.points); n > 0 {
			c.from, c.to = min(c.from, curve.points[0].x), max(c.to, curve.points[n-1].x)
		}
	}
	c.from = min(c.from, c.to)
	c.to = max(c.to, c.from+1)
	for k, text := range []string{fmt.Sprintf("%.0f", c.from), unit, fmt.Sprintf("%.0f", c.to)} {
		c.xTicks[k].Text = text
	}
	c.Refresh()
}

func (c *chart) draw(width, height int) image.Image {
	if bounds := image.Rect(0, 0, width, height); c.picture == nil || c.picture.Rect != bounds {
		c.picture = image.NewRGBA(bounds)
	}
	clear(c.picture.Pix)
	fill := func(r image.Rectangle, colour color.Color) {
		draw.Draw(c.picture, r, image.NewUniform(colour), image.Point{}, draw.Src)
	}
	thickness := 2 * max(int(float32(height)/c.raster.Size().Height+0.25), 1)
	column := func(x float64) float64 { return (x - c.from) / (c.to - c.from) * float64(width-thickness) }
	row := func(y float64) float64 {
		if !(y < 1) {
			return 0
		}
		return min(-math.Log10(max(y, 0))/decades, 1) * float64(height-thickness)
	}
	for k := range decades + 1 {
		y := int(row(math.Pow10(-k)))
		fill(image.Rect(0, y, width, y+1), theme.Color(theme.ColorNameSeparator))
	}
	for _, mark := range c.marks {
		fill(image.Rect(int(column(mark)), 0, int(column(mark))+1, height), theme.Color(theme.ColorNameWarning))
	}
	for _, curve := range c.curves {
		ink := color.RGBAModel.Convert(curve.colour).(color.RGBA)
		for k, p := range curve.points {
			previous := curve.points[max(k-1, 0)]
			x0, y0, x1, y1 := column(previous.x), row(previous.y), column(p.x), row(p.y)
			steps := math.Ceil(max(x1-x0, math.Abs(y1-y0), 1))
			for step := 1.0; step <= steps; step++ {
				for n := range thickness * thickness {
					c.picture.SetRGBA(int(x0+(x1-x0)*step/steps)+n%thickness, int(y0+(y1-y0)*step/steps)+n/thickness, ink)
				}
			}
		}
	}
	return c.picture
}

// CreateRenderer implements fyne.Widget.
func (c *chart) CreateRenderer() fyne.WidgetRenderer { return chartRenderer{c} }

type chartRenderer struct{ c *chart }

func (r chartRenderer) Layout(size fyne.Size) {
	const left, margin, textHeight = 40, 8, 14
	plot := size.SubtractWidthHeight(left+margin, margin+textHeight)
	r.c.raster.Move(fyne.NewPos(left, margin))
	r.c.raster.Resize(plot)
	for k, tick := range r.c.yTicks {
		tick.Move(fyne.NewPos(0, margin+plot.Height*float32(2*k)/decades-textHeight/2))
		tick.Resize(fyne.NewSize(left-4, textHeight))
	}
	for _, tick := range r.c.xTicks {
		tick.Move(fyne.NewPos(left, size.Height-textHeight))
		tick.Resize(fyne.NewSize(plot.Width, textHeight))
	}
}

func (r chartRenderer) MinSize() fyne.Size { return fyne.NewSize(200, r.c.height) }
func (r chartRenderer) Destroy()           {}

func (r chartRenderer) Objects() []fyne.CanvasObject {
	objects := []fyne.CanvasObject{r.c.raster}
	for _, ticks := range [][]*canvas.Text{r.c.yTicks, r.c.xTicks} {
		for _, tick := range ticks {
			objects = append(objects, tick)
		}
	}
	return objects
}

func (r chartRenderer) Refresh() {
	for _, object := range r.Objects() {
		if tick, ok := object.(*canvas.Text); ok {
			tick.Color = theme.Color(theme.ColorNameForeground)
		}
		object.Refresh()
	}
}

// A liveChart follows the gap of the running solver.
type liveChart struct {
	e       *editor
	content fyne.CanvasObject
	chart   *chart
	history []session.Sample
	byTime  bool
}

func newLiveChart(e *editor) *liveChart {
	l := &liveChart{e: e, chart: newChart(124)}
	legend := &widget.Label{Text: "Certified gap.\nOrange lines mark\nyour changes.", SizeName: theme.SizeNameCaptionText}
	l.content = container.NewBorder(nil, nil, nil, container.NewVBox(legend, e.check("By time", func() bool { return l.byTime }, func(on bool) {
		l.byTime = on
		l.show(l.history)
	})), l.chart)
	setVisible(l.content, e.app.Preferences().Bool(prefChart))
	return l
}

func (l *liveChart) toggle() {
	setVisible(l.content, !l.content.Visible())
	l.e.app.Preferences().SetBool(prefChart, l.content.Visible())
	l.show(l.history)
	l.e.window.Content().Refresh()
}

func (l *liveChart) show(history []session.Sample) {
	if l.history = history; !l.content.Visible() {
		return
	}
	curve, unit := chartCurve{colour: theme.Color(theme.ColorNamePrimary)}, "iterations"
	var marks []float64
	for k, sample := range history {
		x := float64(sample.Iteration)
		if l.byTime {
			x, unit = 1000*sample.Seconds, "milliseconds of solving"
		}
		// A drag changes the problem many times, and gets one mark.
		if sample.Edited && k > 0 && !history[k-1].Edited {
			marks = append(marks, curve.points[k-1].x)
		}
		curve.points = append(curve.points, chartPoint{x, sample.Gap})
	}
	l.chart.plot([]chartCurve{curve}, marks, unit)
}
