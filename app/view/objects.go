package view

import (
	"image"
	"math"

	"scribblecut/app/document"
	"scribblecut/app/session"
	"scribblecut/internal/ndimage"
)

// An objectLayer is a page's finished objects as a map of shades. Those that
// are near each other differ in shade, so that an outline runs between them.
type objectLayer struct {
	objects *document.Objects
	shades  session.Frame
	labels  [256]uint8 // of each shade; shade 0 is no object
}

func (l *objectLayer) adopt(objects *document.Objects, size image.Point) {
	if l.objects == objects {
		return
	}
	*l = objectLayer{objects: objects, shades: session.Frame{Width: size.X, Height: size.Y, Map: make([]uint8, size.X*size.Y)}}
	var given []uint8
	for _, o := range objects.List {
		var near [256]bool
		for k, shade := range given {
			near[shade] = near[shade] || objects.List[k].Bounds.Overlaps(o.Bounds.Inset(-1))
		}
		given = append(given, l.shadeFor(o.Label, &near))
		ndimage.Paint(l.shades.Map, size.X, o.Runs, given[len(given)-1])
	}
}

// shadeFor repeats a neighbour's shade only when all are in use.
func (l *objectLayer) shadeFor(label uint8, near *[256]bool) uint8 {
	last := uint8(math.MaxUint8)
	for shade := 1; shade <= math.MaxUint8; shade++ {
		if l.labels[shade] == 0 || l.labels[shade] == label && !near[shade] {
			l.labels[shade] = label
			return uint8(shade)
		}
		if l.labels[shade] == label {
			last = uint8(shade)
		}
	}
	return last
}

// finishedTint sets finished objects apart from the one in hand.
const finishedTint = 0.55

func (r *Renderer) drawObjects(dst *image.RGBA, area image.Rectangle, s Scene, objects *document.Objects, tint float64) {
	r.objects.adopt(objects, s.Source.Size())
	s.Frame = &r.objects.shades
	s.Style.Opacity *= tint
	o := newOutliner(s)
	for shade, id := range r.objects.labels {
		if id != 0 && !s.Labels.Get(id).Hidden {
			o.tints[shade] = pack(s.Labels.Get(id).Colour)
		}
	}
	r.outline(dst, area, s, o)
}
