package view

import (
	"encoding/binary"
	"image"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/parallel"
)

// block is the number of labels that are compared at once, to get past even stretches quickly.
const (
	block     = 8
	everyByte = 0x0101010101010101
)

// An outliner tints each label and outlines it, in its colour within and dark
// without, so that the boundary shows on any photo. For a cut-out, it covers all but the object.
type outliner struct {
	labelScreen
	reach   int   // how far an outline is felt, in screen pixels
	weights []int // a tent over that reach
	total   int

	tints    [256]pixel // 0 for a label that is not shown
	opacity  uint32
	cutout   bool
	backdrop pixel // 0 is a checkerboard
}

func (r *Renderer) drawLabels(dst *image.RGBA, area image.Rectangle, s Scene) {
	r.outline(dst, area, s, newOutliner(s))
}

func (r *Renderer) outline(dst *image.RGBA, area image.Rectangle, s Scene, o *outliner) {
	padded := area.Inset(-o.reach)
	padded.Max.X += block
	r.labels.sample(padded, s)
	o.labelScreen = r.labels

	parallel.Rows(area.Dy(), 0, func(from, to int) {
		for y := from; y < to; y++ {
			o.drawRow(dst.Pix[dst.PixOffset(area.Min.X, area.Min.Y+y):], area.Dx(), y)
		}
	})
}

func newOutliner(s Scene) *outliner {
	o := &outliner{reach: min(2*max(s.Style.Line, 1), block), cutout: s.Style.Cutout}
	for k := -o.reach; k <= o.reach; k++ {
		weight := o.reach + 1 - max(k, -k)
		o.weights = append(o.weights, weight)
		o.total += weight
	}
	o.total *= o.total

	for _, id := range s.Frame.IDs {
		label := s.Labels.Get(id)
		shown := !label.Hidden && (id != document.Background || s.Settings.Phases > 2)
		if o.cutout {
			shown = segment.IsObject(id, s.Frame.IDs)
		}
		if shown {
			o.tints[id] = pack(label.Colour)
		}
	}
	if !s.Style.OutlineOnly && !o.cutout {
		o.opacity = uint32(256 * s.Style.Opacity)
	}
	if c, ok := s.Settings.Cutout.Background.Colour(); ok {
		o.backdrop = pack(c)
	}
	return o
}

func (o *outliner) drawRow(out []uint8, width, y int) {
	first := (y+o.reach)*o.stride + o.reach
	for left := 0; left < width; left += block {
		id, even := o.ids[first+left], o.isEven(first+left)
		right, tint := min(left+block, width), o.tints[id]
		switch {
		case !even:
			for x := left; x < right; x++ {
				store(out, x, o.nearBoundary(load(out, x), first+x, x, y))
			}
		case tint != 0:
			for x := left; x < right; x++ {
				store(out, x, mix(load(out, x), tint, o.opacity))
			}
		case o.cutout:
			for x := left; x < right; x++ {
				store(out, x, o.body(0, id, x, y))
			}
		}
	}
}

// isEven reports whether a block, and what lies within reach on each side of it, has one label.
func (o *outliner) isEven(i int) bool {
	at := func(offset int) uint64 { return binary.LittleEndian.Uint64(o.ids[i+offset:]) }
	same := uint64(o.ids[i]) * everyByte
	far, near := o.reach*o.stride, o.reach/2*o.stride
	return at(0) == same && at(-o.reach) == same && at(o.reach) == same &&
		at(-far) == same && at(far) == same && at(-near) == same && at(near) == same
}

// body is how a pixel looks far from any boundary.
func (o *outliner) body(photo pixel, id uint8, x, y int) pixel {
	switch {
	case o.tints[id] != 0:
		return mix(photo, o.tints[id], o.opacity)
	case !o.cutout:
		return photo
	case o.backdrop != 0:
		return o.backdrop
	}
	return checker(x, y)
}

// rim is how a pixel looks right beside another label.
func (o *outliner) rim(photo pixel, id, neighbour uint8, x, y int) pixel {
	const lightening, darkening = 110, 200
	switch {
	case o.cutout:
	case o.tints[id] != 0:
		return mix(o.tints[id], light, lightening)
	case o.tints[neighbour] != 0:
		return mix(photo, dark, darkening)
	}
	return o.body(photo, id, x, y)
}

// nearBoundary blends by the share that a pixel's own label has around it,
// which stands for the distance to the boundary and has no steps.
func (o *outliner) nearBoundary(photo pixel, i, x, y int) pixel {
	const onBoundary, onRim, pastRim = 128, 170, 240 // shares, in 256ths
	id := o.ids[i]
	share, neighbour := o.ownShare(i)
	body := o.body(photo, id, x, y)
	if share >= pastRim {
		return body
	}
	rim := o.rim(photo, id, neighbour, x, y)
	if share >= onRim {
		return mix(rim, body, 256*(share-onRim)/(pastRim-onRim))
	}
	across := 128 * (onRim - max(share, onBoundary)) / (onRim - onBoundary)
	return mix(rim, o.rim(photo, neighbour, id, x, y), across)
}

// ownShare also returns the nearest other label.
func (o *outliner) ownShare(i int) (share uint32, neighbour uint8) {
	id := o.ids[i]
	others, nearest := 0, 0
	corner := i - o.reach*o.stride - o.reach
	for dy, rowWeight := range o.weights {
		for dx, found := range o.ids[corner+dy*o.stride:][:len(o.weights)] {
			if found == id {
				continue
			}
			weight := rowWeight * o.weights[dx]
			others += weight
			if weight > nearest {
				nearest, neighbour = weight, found
			}
		}
	}
	return uint32(256 * (o.total - others) / o.total), neighbour
}
