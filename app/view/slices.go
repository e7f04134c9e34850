package view

import (
	"fmt"
	"image"
	"image/color"

	"scribblecut/app/count"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/session"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
)

// A Section is a scene's view of a volume.
type Section struct {
	document.Slice
	Crosshair [3]int
	Active    bool // the keys move through its slices
}

// Size is that of what the scene shows.
func (s Scene) Size() image.Point {
	if s.Section != nil {
		return s.Section.Extent()
	}
	return s.Source.Size()
}

// A slicer turns a volume's scene into an image's, and keeps what the next one is likely to share.
type slicer struct {
	source    *document.Source
	sourceFor sliceKey[*document.Source]
	levels    Levels

	strokes    *document.Scribbles
	strokesFor sliceKey[*document.Scribbles]

	objects    *document.Objects
	objectsFor sliceKey[*document.Objects]

	measurements    *session.Measurements
	measurementsFor sliceKey[*session.Measurements]
}

type sliceKey[T comparable] struct {
	of T
	document.Slice
}

func (c *slicer) cut(s Scene) Scene {
	slice, whole := s.Section.Slice, s.State
	if c.sourceFor != (sliceKey[*document.Source]{s.Source, slice}) || c.levels != s.Style.Levels {
		c.source, c.sourceFor, c.levels = sliceOf(whole, slice, s.Style.Levels), sliceKey[*document.Source]{s.Source, slice}, s.Style.Levels
	}
	if c.strokesFor != (sliceKey[*document.Scribbles]{s.Scribbles, slice}) {
		c.strokes, c.strokesFor = strokesOn(slice, s.Scribbles), sliceKey[*document.Scribbles]{s.Scribbles, slice}
	}

	if c.objectsFor != (sliceKey[*document.Objects]{s.Objects, slice}) {
		c.objects, c.objectsFor = objectsOn(slice, s.Objects), sliceKey[*document.Objects]{s.Objects, slice}
	}

	s.Source, s.Marks = c.source, document.Marks{Scribbles: c.strokes, Box: whole.BoxOn(slice), Objects: c.objects}
	s.Settings.PixelSize = whole.PixelSize()
	s.Settings.PixelSize.Size[0] = whole.PixelSize().Size[slice.Axes[0]] * float64(slice.Size[slice.Axes[0]]) / float64(slice.Extent().X)
	s.Style.Levels, s.Style.Cutout = Levels{}, false
	if s.Frame != nil && s.Frame.Source == whole.Source && s.Frame.Map != nil {
		s.Frame = c.frameOn(slice, *s.Frame)
	}
	return s
}

func sliceOf(state document.State, slice document.Slice, levels Levels) *document.Source {
	m, columns, rows := state.Source.Image, slice.Cells(0), slice.Cells(1)
	shown := m.ShownAt
	if levels.Looks != nil {
		shown = func(i int) color.NRGBA { return m.ComposedAt(*levels.Looks, i) }
	} else if levels != (Levels{}) {
		shown = func(i int) color.NRGBA { return m.WindowedAt(levels.Low, levels.High, i) }
	}

	picture, strides := image.NewNRGBA(image.Rectangle{Max: slice.Extent()}), slice.Strides()
	parallel.Rows(len(rows), 0, func(from, to int) {
		for y := from; y < to; y++ {
			first := slice.Index*strides[slice.Axes[2]] + rows[y]*strides[slice.Axes[1]]
			for x, column := range columns {
				picture.SetNRGBA(x, y, shown(first+column*strides[slice.Axes[0]]))
			}
		}
	})
	return &document.Source{Image: &imageio.Image{Width: len(columns), Height: len(rows), Depth: 1, Display: picture}, File: state.Source.File}
}

func strokesOn(slice document.Slice, strokes *document.Scribbles) *document.Scribbles {
	var byLabel [256][]ndimage.Run
	for _, r := range strokes.Runs() {
		byLabel[r.Label] = append(byLabel[r.Label], r.Run())
	}
	size := slice.Extent()
	labels := make([]uint8, size.X*size.Y)
	for label, runs := range byLabel {
		ndimage.Paint(labels, size.X, slice.Shown(runs), uint8(label))
	}
	return document.NewScribbles(size.X, size.Y, labels)
}

func objectsOn(slice document.Slice, objects *document.Objects) *document.Objects {
	if objects == nil {
		return nil
	}
	shown := new(document.Objects)
	for _, o := range objects.List {
		shown.List = append(shown.List, &document.Object{Region: ndimage.RegionOf(o.Label, slice.Shown(o.Runs))})
	}
	return shown
}

// sliceThrough copies a slice out of values on a grid of any size, each of which is so many bytes.
func sliceThrough(slice document.Slice, values []uint8, size [3]int, bytes int) (out []uint8, extent image.Point) {
	grid := ndimage.Grid{Size: size}
	extent = image.Pt(size[slice.Axes[0]], size[slice.Axes[1]])
	var at [3]int
	at[slice.Axes[2]] = slice.Index
	at = slice.Nearest(grid, at)
	along := func(k, position, length int) {
		at[slice.Axes[k]] = position
		if slice.Flipped[k] {
			at[slice.Axes[k]] = length - 1 - position
		}
	}
	out = make([]uint8, 0, extent.X*extent.Y*bytes)
	for y := range extent.Y {
		along(1, y, extent.Y)
		for x := range extent.X {
			along(0, x, extent.X)
			out = append(out, values[bytes*grid.Index(at):][:bytes]...)
		}
	}
	return out, extent
}

func (c *slicer) frameOn(slice document.Slice, f session.Frame) *session.Frame {
	var extent image.Point
	f.Map, extent = sliceThrough(slice, f.Map, [3]int{f.Width, f.Height / f.Depth, f.Depth}, 1)
	f.Source, f.Width, f.Height, f.Depth = c.source, extent.X, extent.Y, 1
	if f.Picture != nil {
		pix, extent := sliceThrough(slice, f.Picture.Pix, [3]int{f.Picture.Rect.Dx(), f.Picture.Rect.Dy() / f.Slices, f.Slices}, 4)
		f.Picture = &image.NRGBA{Pix: pix, Stride: 4 * extent.X, Rect: image.Rectangle{Max: extent}}
	}
	if f.Measurements != nil {
		if c.measurementsFor != (sliceKey[*session.Measurements]{f.Measurements, slice}) {
			c.measurements, c.measurementsFor = measurementsOn(slice, f.Measurements), sliceKey[*session.Measurements]{f.Measurements, slice}
		}
		f.Measurements = c.measurements
	}
	return &f
}

// measurementsOn keeps every object's number, so most are empty.
func measurementsOn(slice document.Slice, whole *session.Measurements) *session.Measurements {
	c := &session.Measurements{Objects: new(document.Objects), Measures: make([]count.Measures, len(whole.Measures))}
	for k, o := range whole.Objects.List {
		region := ndimage.Region{Label: o.Label}
		if m := whole.Measures[k]; slice.Index >= m.Low[slice.Axes[2]] && slice.Index < m.High[slice.Axes[2]] {
			region = ndimage.RegionOf(o.Label, slice.Shown(o.Runs))
		}
		middle := region.Bounds.Min.Add(region.Bounds.Max).Div(2)
		c.Measures[k].Centroid = [3]float64{float64(middle.X), float64(middle.Y)}
		c.Objects.List = append(c.Objects.List, &document.Object{Region: region})
	}
	return c
}

// drawSection adds the crosshair, the slice's name, and the patient's sides.
func (r *Renderer) drawSection(dst *image.RGBA, area image.Rectangle, s Scene) {
	const gap, inset, hairTint = 8, 11, 110
	section, line, size := s.Section, r.pen.line, dst.Rect.Max
	centre := section.Centre(section.Crosshair)
	at := image.Pt(int((centre.X-s.Viewport.Origin.X)*s.Viewport.Zoom), int((centre.Y-s.Viewport.Origin.Y)*s.Viewport.Zoom))
	for _, hair := range []image.Rectangle{
		image.Rect(0, at.Y, at.X-gap*line, at.Y+line), image.Rect(at.X+gap*line, at.Y, size.X, at.Y+line),
		image.Rect(at.X, 0, at.X+line, at.Y-gap*line), image.Rect(at.X, at.Y+gap*line, at.X+line, size.Y),
	} {
		hair = hair.Intersect(area)
		for y := hair.Min.Y; y < hair.Max.Y; y++ {
			for x := hair.Min.X; x < hair.Max.X; x++ {
				store(dst.Pix, y*size.X+x, mix(load(dst.Pix, y*size.X+x), hairColour, hairTint))
			}
		}
	}

	edge := inset * line
	for k, middle := range [4]image.Point{{edge, size.Y / 2}, {size.X - edge, size.Y / 2}, {size.X / 2, edge}, {size.X / 2, size.Y - edge}} {
		r.pen.write(dst, section.Sides[k], middle)
	}
	title := fmt.Sprintf("%s %d/%d", section.Name, section.Index+1, section.Size[section.Axes[2]])
	r.pen.write(dst, title, image.Pt(edge/2+r.pen.width(title)/2, edge))
	if section.Active {
		fill(dst, image.Rect(edge/2, 2*edge-2*line, edge/2+r.pen.width(title), 2*edge), hairColour)
	}
}

const hairColour pixel = 0xff60e0a0
