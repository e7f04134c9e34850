package chart

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"fyne.io/fyne/v2/theme"
)

// draw paints the grid, the marks and the curves, at the screen's own density.
func (c *Chart) draw(width, height int) image.Image {
	bounds := image.Rect(0, 0, width, height)
	if c.picture == nil || c.picture.Rect != bounds {
		c.picture = image.NewRGBA(bounds)
	}
	clear(c.picture.Pix)
	density := max(int(float32(height)/c.raster.Size().Height+0.25), 1)
	pixel := func(p Point) (x, y float64) {
		across, down := c.place(p)
		return across * float64(width-2*density), down * float64(height-2*density)
	}

	for k := range c.decades + 1 {
		_, y := pixel(Point{Y: math.Pow10(-k)})
		c.fill(image.Rect(0, int(y), width, int(y)+1), theme.Color(theme.ColorNameSeparator))
	}
	for _, mark := range c.plot.Marks {
		x, _ := pixel(Point{X: mark})
		c.fill(image.Rect(int(x), 0, int(x)+1, height), theme.Color(theme.ColorNameWarning))
	}
	for _, curve := range c.plot.Curves {
		thickness := 2 * density
		if curve.Faint {
			thickness = density
		}
		ink := color.RGBAModel.Convert(curve.Colour).(color.RGBA)
		for k, p := range curve.Points {
			x0, y0 := pixel(curve.Points[max(k-1, 0)])
			x1, y1 := pixel(p)
			c.line(x0, y0, x1, y1, thickness, ink)
		}
	}
	return c.picture
}

func (c *Chart) fill(r image.Rectangle, colour color.Color) {
	draw.Draw(c.picture, r, image.NewUniform(colour), image.Point{}, draw.Src)
}

func (c *Chart) line(x0, y0, x1, y1 float64, thickness int, ink color.RGBA) {
	steps := math.Ceil(max(x1-x0, math.Abs(y1-y0), 1))
	for step := 1.0; step <= steps; step++ {
		x, y := int(x0+(x1-x0)*step/steps), int(y0+(y1-y0)*step/steps)
		for n := range thickness * thickness {
			c.picture.SetRGBA(x+n%thickness, y+n/thickness, ink)
		}
	}
}
