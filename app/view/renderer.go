package view

import (
	"image"
	"image/color"
	"image/draw"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/session"
	"scribblecut/internal/parallel"
)

// Levels are the stored values shown as black and white; the zero value is automatic.
type Levels struct {
	Low, High float32
	Looks     *[]imageio.Look // in their place for a composite; never changed
}

// UsualTint is how strongly labels colour the image at first.
const UsualTint = 0.35

// A Style says how a document is shown.
type Style struct {
	Cutout      bool
	Opacity     float64 // of the tint, from 0 to 1
	OutlineOnly bool
	Peek        bool    // the bare photo
	Split       float64 // the share of the width, from the left, that shows no result
	Levels      Levels
	Chosen      int             // the number of the counted object that is pointed out, or 0
	Surround    document.Colour // beside the image
	Line        int             // width of an outline, in screen pixels
}

// A Scene is everything that one picture shows.
type Scene struct {
	document.State
	Frame    *session.Frame   // may be nil, or of an earlier state
	Lasso    []document.Point // one that is being drawn
	Viewport Viewport
	Style    Style

	// A volume needs one of these.
	Section *Section
	Turn    *Turn
}

// A Renderer draws scenes, and keeps what the next one is likely to share. It
// belongs to one goroutine. The zero value is ready.
type Renderer struct {
	photo   photo
	matte   photo
	base    *image.RGBA
	baseFor baseKey
	strokes strokeLayer
	labels  labelScreen
	objects objectLayer
	slicer  slicer
	solid   solid
	pen     pen
}

type baseKey struct {
	source   *document.Source
	viewport Viewport
	levels   Levels
	surround document.Colour
}

// Draw returns the scene at the viewport's size, in dst's memory if that fits.
func (r *Renderer) Draw(dst *image.RGBA, s Scene) *image.RGBA {
	screen := image.Rectangle{Max: s.Viewport.Size}
	if dst == nil || dst.Rect != screen {
		dst = image.NewRGBA(screen)
	}
	r.pen.suit(s.Style.Line)
	if s.Turn != nil {
		r.drawSolid(dst, s)
		return dst
	}
	if s.Section != nil {
		s = r.slicer.cut(s)
	}
	area := s.Viewport.toScreen(s.Source.Display.Rect).Intersect(screen)
	r.drawBase(screen, area, s)
	parallel.Rows(screen.Dy(), 0, func(from, to int) { copy(dst.Pix[from*dst.Stride:to*dst.Stride], r.base.Pix[from*dst.Stride:]) })
	if s.Style.Peek || area.Empty() {
		return dst
	}

	current := s.Frame != nil && s.Frame.Source == s.Source
	counted := current && s.Frame.Measurements != nil && s.Frame.Layer == session.NoLayer
	switch {
	case counted:
		r.drawObjects(dst, area, s, s.Frame.Measurements.Objects, 1)
	case s.Objects != nil && !s.Style.Cutout:
		r.drawObjects(dst, area, s, s.Objects, finishedTint)
	}
	if current && !counted && (s.Frame.Map != nil || s.Style.Cutout && s.Frame.Cutout != nil) {
		r.drawResult(dst, area, s)
	}
	if current && s.Frame.Hover != nil && !s.Drawing() {
		hovered := s
		hovered.Frame, hovered.Style.OutlineOnly = s.Frame.Hover, true
		r.drawLabels(dst, area, hovered)
	}
	if s.Style.Split > 0 {
		r.drawSplit(dst, s.Style)
	}
	if !s.Style.Cutout {
		r.strokes.draw(dst, area, s)
		drawBox(dst, area, s)
		drawHandles(dst, s)
	}
	if counted {
		r.drawNumbers(dst, s)
	}
	if s.PixelSize().Real() {
		r.pen.drawScaleBar(dst, s.PixelSize().Unit, s.PixelSize().Size[0]/s.Viewport.Zoom)
	}
	if s.Section != nil {
		r.drawSection(dst, area, s)
	}
	drawLasso(dst, s)
	return dst
}

// drawBase brings the bare photo up to date.
func (r *Renderer) drawBase(screen, area image.Rectangle, s Scene) {
	key := baseKey{s.Source, s.Viewport, s.Style.Levels, s.Style.Surround}
	if key == r.baseFor {
		return
	}
	r.baseFor = key
	if r.base == nil || r.base.Rect != screen {
		r.base = image.NewRGBA(screen)
	}
	draw.Draw(r.base, screen, image.NewUniform(color.NRGBA(s.Style.Surround)), image.Point{}, draw.Src)
	r.photo.adopt(s.Source, s.Style.Levels)
	r.photo.draw(r.base, area, s.Viewport)
}

func (r *Renderer) drawResult(dst *image.RGBA, area image.Rectangle, s Scene) {
	f := s.Frame
	if !s.Style.Cutout {
		r.matte = photo{}
	}
	switch {
	case s.Style.Cutout && f.Cutout != nil:
		r.matte.adoptCutout(f.Cutout)
		r.matte.draw(dst, area, s.Viewport)
	case f.Picture == nil:
		r.drawLabels(dst, area, s)
	case f.Layer == session.Doubt:
		drawLayer(dst, area, s)
		s.Style.OutlineOnly = true
		r.drawLabels(dst, area, s)
	default:
		drawLayer(dst, area, s)
	}
}

func drawLayer(dst *image.RGBA, area image.Rectangle, s Scene) {
	picture := s.Frame.Picture
	columns, rows := s.Viewport.nearest(area, s.Source.Size(), picture.Rect.Max)
	for y, row := range rows {
		in, out := picture.Pix[row*picture.Stride:], dst.Pix[dst.PixOffset(area.Min.X, area.Min.Y+y):]
		for x, column := range columns {
			store(out, x, over(load(out, x), load(in, column)))
		}
	}
}

// drawSplit brings back the bare photo on the left, up to a line with a grip.
func (r *Renderer) drawSplit(dst *image.RGBA, style Style) {
	const gripWidth, gripHeight = 3, 18 // from its middle, in line widths
	x, height, line := int(style.Split*float64(dst.Rect.Dx())), dst.Rect.Dy(), max(style.Line, 1)
	draw.Draw(dst, image.Rect(0, 0, x, height), r.base, image.Point{}, draw.Src)

	stem := image.Rect(x-line, 0, x+line, height)
	grip := image.Rect(x-gripWidth*line, height/2-gripHeight*line, x+gripWidth*line, height/2+gripHeight*line)
	fill(dst, stem.Inset(-line), dark)
	fill(dst, grip.Inset(-line), dark)
	fill(dst, stem, light)
	fill(dst, grip, light)
}

// Thumbnail draws a whole image, or a volume's middle slice, with its saved result and its finished objects, to fit the given size.
func Thumbnail(state document.State, size image.Point) *image.RGBA {
	const tint = 0.5
	s := Scene{State: state, Style: Style{Opacity: tint, Line: 1}}
	if state.ResultStands() {
		ids := append(state.Result.Solved.Used(), document.Background)
		s.Frame = &session.Frame{State: state, Width: state.Source.Width, Height: state.Source.Height, Depth: state.Source.Depth, IDs: ids}
		s.Frame.Map = state.Result.Solved.Dense()
	}
	var r Renderer
	if state.Source.IsVolume() {
		pane := state.Panes()[0]
		s.Section = &Section{Slice: document.Slice{Pane: pane, Index: pane.Size[pane.Axes[2]] / 2}}
		s = r.slicer.cut(s)
	}
	source, v := s.Source, Fit(size, s.Source.Size())
	dst := image.NewRGBA(image.Rectangle{Max: size})
	var p photo
	p.adopt(source, Levels{})
	area := v.toScreen(source.Display.Rect).Intersect(dst.Rect)
	p.draw(dst, area, v)
	s.Viewport = v
	if s.Objects != nil && !area.Empty() {
		r.drawObjects(dst, area, s, s.Objects, 1)
	}
	if s.Frame != nil && !area.Empty() {
		r.drawLabels(dst, area, s)
	}
	return dst
}
