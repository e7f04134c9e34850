package compare

import (
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"scribblecut/solver"
)

// Colour is the colour of a method's curve, safe for colour-blind readers.
func Colour(m solver.Method) color.NRGBA {
	return [...]color.NRGBA{
		{0x00, 0x72, 0xb2, 255}, {0xd5, 0x5e, 0x00, 255}, {0x56, 0xb4, 0xe9, 255},
		{0x00, 0x9e, 0x73, 255}, {0xcc, 0x79, 0xa7, 255}, {0xe6, 0x9f, 0x00, 255},
	}[m]
}

// WritePlot draws the error beside the gap, as "png" or "svg".
func (c Comparison) WritePlot(w io.Writer, format string) error {
	canvas, err := draw.NewFormattedCanvas(28*vg.Centimeter, 11*vg.Centimeter, format)
	if err != nil {
		return err
	}
	tiles := draw.Tiles{Rows: 1, Cols: 2, PadX: 16, PadTop: 8, PadBottom: 8, PadLeft: 8, PadRight: 12}
	for column, title := range []string{"Relative energy error", "Certified gap"} {
		p := plot.New()
		p.Title.Text, p.X.Label.Text, p.Legend.Top = title, "iterations", true
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
		p.Add(plotter.NewGrid())
		for _, curve := range c.Curves {
			var points plotter.XYs
			for _, point := range curve.Points {
				y := [2]float64{point.Error, point.Gap}[column]
				if !math.IsNaN(y) {
					points = append(points, plotter.XY{X: float64(point.Iteration), Y: min(max(y, resolution/20), 1)})
				}
			}
			line, err := plotter.NewLine(points)
			if err != nil {
				return err
			}
			line.Color, line.Width = Colour(curve.Method), 1.3
			p.Add(line)
			p.Legend.Add(curve.Method.String(), line)
		}
		p.X.Min, p.Y.Min, p.Y.Max = 0, max(c.Tolerances[len(c.Tolerances)-1], resolution)/20, 1
		p.Draw(tiles.At(draw.New(canvas), column, 0))
	}
	_, err = canvas.WriteTo(w)
	return err
}
