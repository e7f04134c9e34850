package view

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"strconv"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomedium"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"scribblecut/app/imageio"
)

// A pen writes light text with a dark rim, which shows on any image.
type pen struct {
	face font.Face
	line int // the width of lines that the face is for
}

const textSize = 12 // in line widths

func (p *pen) suit(line int) {
	line = max(line, 1)
	if p.line != line {
		// The font is built in, and the options are valid.
		parsed, _ := opentype.Parse(gomedium.TTF)
		p.face, _ = opentype.NewFace(parsed, &opentype.FaceOptions{Size: float64(textSize * line), DPI: 72, Hinting: font.HintingFull})
		p.line = line
	}
}

func (p *pen) width(text string) int { return font.MeasureString(p.face, text).Round() }

// write centres a text on a point.
func (p *pen) write(dst *image.RGBA, text string, middle image.Point) {
	start := middle.Add(image.Pt(-p.width(text)/2, textSize*p.line/3))
	put := func(c color.Color, dx, dy int) {
		d := font.Drawer{Dst: dst, Src: image.NewUniform(c), Face: p.face, Dot: fixed.P(start.X+dx, start.Y+dy)}
		d.DrawString(text)
	}
	for _, by := range [...]image.Point{{-1, 0}, {1, 0}, {0, -1}, {0, 1}} {
		put(color.Black, by.X*p.line, by.Y*p.line)
	}
	put(color.White, 0, 0)
}

// drawScaleBar has a round length, of up to a fifth of the screen.
func (p *pen) drawScaleBar(dst *image.RGBA, unit string, unitsPerScreenPixel float64) {
	const gap, thickness = 14, 3
	longest := unitsPerScreenPixel * float64(dst.Rect.Dx()) / 5
	length := math.Pow(10, math.Floor(math.Log10(longest)))
	for _, factor := range []float64{5, 2} {
		if factor*length <= longest {
			length *= factor
			break
		}
	}

	corner := dst.Rect.Max.Sub(image.Pt(gap, gap).Mul(p.line))
	bar := image.Rectangle{corner.Sub(image.Pt(int(math.Round(length/unitsPerScreenPixel)), thickness*p.line)), corner}
	fill(dst, bar.Inset(-p.line), dark)
	fill(dst, bar, light)
	p.write(dst, lengthText(length, unit), image.Pt((bar.Min.X+bar.Max.X)/2, bar.Min.Y-textSize*p.line*3/4))
}

func lengthText(length float64, unit string) string {
	const thousand = 1000
	switch {
	case unit == imageio.Micrometre && length >= thousand:
		length, unit = length/thousand, imageio.Millimetre
	case unit == imageio.Micrometre && length < 1:
		length, unit = length*thousand, "nm"
	}
	return fmt.Sprintf("%.4g %s", length, unit)
}

// drawNumbers leaves out objects that are too small on screen to hold theirs.
func (r *Renderer) drawNumbers(dst *image.RGBA, s Scene) {
	const mostNumbers, frameGap = 600, 5
	measurements, written := s.Frame.Measurements, 0
	for k, o := range measurements.Objects.List {
		bounds := s.Viewport.toScreen(o.Bounds)
		chosen := k+1 == s.Style.Chosen
		if chosen && o.Area > 0 {
			drawFrame(dst, dst.Rect, bounds.Inset(-frameGap*r.pen.line))
		}
		legible := min(bounds.Dx(), bounds.Dy()) >= textSize*r.pen.line && written < mostNumbers
		if bounds.Overlaps(dst.Rect) && (chosen || legible && !s.Labels.Get(o.Label).Hidden) {
			centre := measurements.Measures[k].Centroid
			r.pen.write(dst, strconv.Itoa(k+1), s.Viewport.toScreen(image.Rect(0, 0, 1, 1).Add(image.Pt(int(centre[0]), int(centre[1])))).Min)
			written++
		}
	}
}
