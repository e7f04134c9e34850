// Package chart plots convergence on a log axis.
package chart

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// A Point is a value at an iteration or a time.
type Point struct{ X, Y float64 }

// A Curve is one run.
type Curve struct {
	Colour color.Color
	Points []Point
	Name   string // stands in the legend below, if there is one
	Count  string // stands at its end, if there is one
	Faint  bool
}

// A Plot is all that a chart shows.
type Plot struct {
	Curves []Curve
	Marks  []float64 // upright lines
	Unit   string
}

// A Chart's axis runs from 1 down a number of powers of ten.
type Chart struct {
	widget.BaseWidget
	height  float32
	decades int

	plot     Plot
	from, to float64
	raster   *canvas.Raster
	picture  *image.RGBA
}

// New returns an empty chart.
func New(height float32, decades int) *Chart {
	c := &Chart{height: height, decades: decades, to: 1}
	c.raster = canvas.NewRaster(c.draw)
	c.raster.ScaleMode = canvas.ImageScalePixels
	c.ExtendBaseWidget(c)
	return c
}

// Draw replaces what the chart shows.
func (c *Chart) Draw(plot Plot) {
	c.plot = plot
	c.from, c.to = math.Inf(1), 0
	for _, curve := range plot.Curves {
		n := len(curve.Points)
		if n > 0 {
			c.from = min(c.from, curve.Points[0].X)
			c.to = max(c.to, curve.Points[n-1].X)
		}
	}
	c.from = min(c.from, c.to)
	c.to = max(c.to, c.from+1)
	c.Refresh()
}

// place returns a point's position as shares of the plot's width and height.
func (c *Chart) place(p Point) (across, down float64) {
	across = (p.X - c.from) / (c.to - c.from)
	if p.Y < 1 { // which NaN is not
		down = min(-math.Log10(max(p.Y, 0))/float64(c.decades), 1)
	}
	return across, down
}

// CreateRenderer implements fyne.Widget.
func (c *Chart) CreateRenderer() fyne.WidgetRenderer { return &renderer{chart: c} }

// The room round the plot, and the size of its text.
const (
	leftMargin = 38
	margin     = 7
	textSize   = 10
	textHeight = 13
)

// A renderer keeps its texts from one frame to the next, since each is a texture.
type renderer struct {
	chart *Chart
	texts []*canvas.Text
	used  int
}

func (r *renderer) Layout(size fyne.Size) {
	c := r.chart
	size.Height -= r.legendHeight()
	area := size.SubtractWidthHeight(leftMargin+margin, margin+textHeight)
	c.raster.Move(fyne.NewPos(leftMargin, margin))
	c.raster.Resize(area)

	r.used = 0
	ink := theme.Color(theme.ColorNameForeground)
	for k := 0; k <= c.decades; k += 2 {
		top := margin + area.Height*float32(k)/float32(c.decades) - textHeight/2
		r.write(fmt.Sprintf("%.0e", math.Pow10(-k)), ink, fyne.NewPos(leftMargin-4, top), fyne.TextAlignTrailing)
	}
	bottom := size.Height - textHeight
	r.write(fmt.Sprintf("%.0f", c.from), ink, fyne.NewPos(leftMargin, bottom), fyne.TextAlignLeading)
	r.write(c.plot.Unit, ink, fyne.NewPos(leftMargin+area.Width/2, bottom), fyne.TextAlignCenter)
	r.write(fmt.Sprintf("%.0f", c.to), ink, fyne.NewPos(leftMargin+area.Width, bottom), fyne.TextAlignTrailing)
	r.writeCounts(area)
	r.writeLegend(size)

	for _, spare := range r.texts[r.used:] {
		spare.Hide()
	}
}

// legendColumns share the width below the axis.
const legendColumns = 2

func (r *renderer) named() []Curve {
	return slices.DeleteFunc(slices.Clone(r.chart.plot.Curves), func(c Curve) bool { return c.Name == "" })
}

func (r *renderer) legendHeight() float32 {
	rows := (len(r.named()) + legendColumns - 1) / legendColumns
	return float32(rows) * textHeight
}

func (r *renderer) writeLegend(above fyne.Size) {
	for k, curve := range r.named() {
		at := fyne.NewPos(margin+float32(k%legendColumns)*above.Width/legendColumns, above.Height+float32(k/legendColumns)*textHeight)
		r.write(curve.Name, curve.Colour, at, fyne.TextAlignLeading)
	}
}

// writeCounts puts each count under its curve's end, unless that of a later curve is in the way.
func (r *renderer) writeCounts(area fyne.Size) {
	const countWidth = 24
	var taken []float32
	for _, curve := range slices.Backward(r.chart.plot.Curves) {
		if curve.Count == "" || len(curve.Points) == 0 {
			continue
		}
		across, down := r.chart.place(curve.Points[len(curve.Points)-1])
		x := leftMargin + max(area.Width*float32(across), countWidth)
		y := margin + min(area.Height*float32(down)+2, area.Height-textHeight+2)
		if !slices.ContainsFunc(taken, func(other float32) bool { return max(x-other, other-x) < countWidth }) {
			taken = append(taken, x)
			r.write(curve.Count, curve.Colour, fyne.NewPos(x, y), fyne.TextAlignTrailing)
		}
	}
}

// write aligns a text on a point.
func (r *renderer) write(words string, ink color.Color, at fyne.Position, alignment fyne.TextAlign) {
	if r.used == len(r.texts) {
		r.texts = append(r.texts, &canvas.Text{TextSize: textSize})
	}
	text := r.texts[r.used]
	r.used++

	if text.Text != words || text.Color != ink || text.Hidden {
		text.Text, text.Color, text.Hidden = words, ink, false
		text.Refresh()
	}
	size := text.MinSize()
	switch alignment {
	case fyne.TextAlignCenter:
		at.X -= size.Width / 2
	case fyne.TextAlignTrailing:
		at.X -= size.Width
	}
	text.Resize(size)
	text.Move(at)
}

func (r *renderer) MinSize() fyne.Size { return fyne.NewSize(200, r.chart.height+r.legendHeight()) }
func (r *renderer) Destroy()           {}

func (r *renderer) Objects() []fyne.CanvasObject {
	objects := []fyne.CanvasObject{r.chart.raster}
	for _, text := range r.texts {
		objects = append(objects, text)
	}
	return objects
}

func (r *renderer) Refresh() {
	r.Layout(r.chart.Size())
	r.chart.raster.Refresh()
}
