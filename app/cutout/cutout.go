// Package cutout lifts the object out of its photo. Exports, the clipboard and
// the preview all get their picture here.
package cutout

import (
	"context"
	"errors"
	"image"
	"image/draw"
	"slices"

	"scribblecut/app/segment"
	"scribblecut/internal/parallel"
)

// Options choose the form of the picture. Its look is in the document's settings.
type Options struct {
	Crop    bool // trim to the object
	AsShown bool // 8 bits with the screen's contrast, even if the source has more
}

// Make returns the cut-out, as an image.NRGBA or an image.NRGBA64.
func Make(ctx context.Context, r *segment.Result, options Options) (image.Image, error) {
	photo := pixelBuffer{pix: r.Source.Display.Pix, rect: r.Source.Display.Rect}
	if r.Source.Deep() && !options.AsShown {
		photo.pix = r.Source.Sixteen().Pix
		photo.deep = true
	}
	out, err := lift(ctx, photo, r)
	if err != nil {
		return nil, err
	}

	object := out.wipeHidden()
	if options.Crop && object.Empty() {
		return nil, errors.New("the result has no object to crop to")
	}
	placeOn(r.Settings.Cutout.Background, out, photo)
	if options.Crop {
		return out.image(object), ctx.Err()
	}
	return out.image(out.rect), ctx.Err()
}

// Preview is Make for the screen: premultiplied, so that it can be scaled.
func Preview(ctx context.Context, r *segment.Result) (*image.RGBA, error) {
	picture, err := Make(ctx, r, Options{AsShown: true})
	if err != nil {
		return nil, err
	}
	straight := picture.(*image.NRGBA)
	inPlace := (*image.RGBA)(straight)
	parallel.Rows(straight.Rect.Dy(), 0, func(from, to int) {
		draw.Draw(inPlace, image.Rect(0, from, straight.Rect.Dx(), to), straight, image.Pt(0, from), draw.Src)
	})
	return inPlace, nil
}

// Mask is 255 on the object and 0 elsewhere.
func Mask(r *segment.Result) *image.Gray {
	var level [256]uint8
	for _, id := range r.IDs {
		if segment.IsObject(id, r.IDs) {
			level[id] = 255
		}
	}
	mask := image.NewGray(r.Source.Display.Rect)
	for i, id := range r.Map {
		mask.Pix[i] = level[id]
	}
	return mask
}

// Trimap is white well within the object, black well outside it, and grey along its boundary.
func Trimap(r *segment.Result) *image.Gray {
	const grey, bandsAcross = 128, 2
	trimap := Mask(r)
	outer, inner, reach := coverOf(trimap), coverOf(trimap), float64(bandsAcross*bandWidth(trimap.Rect))
	grow(outer, reach, true)
	grow(inner, -reach, true)
	for i := range trimap.Pix {
		if outer.Values[i] != inner.Values[i] {
			trimap.Pix[i] = grey
		}
	}
	return trimap
}

// lift returns the photo with the object's edge as its alpha.
func lift(ctx context.Context, photo pixelBuffer, r *segment.Result) (pixelBuffer, error) {
	mask, finish := Mask(r), r.Settings.Cutout
	out := photo
	out.pix = slices.Clone(photo.pix)
	cover := coverOf(mask)
	switch {
	case finish.Grow != 0: // the edge leaves the place where the colours mix, so there is nothing to matte
		grow(cover, finish.Grow, finish.Hard)
	case !finish.Hard && r.Trimap:
		solveBand(ctx, out, cover, photo, r.Scribbles.Dense())
	case !finish.Hard:
		soften(ctx, out, cover, photo, mask)
		for _, edge := range softEdgesOf(r) {
			edge.adopt(out, cover, photo, mask, r.Scribbles.Dense())
		}
	}
	if ctx.Err() != nil {
		return out, ctx.Err()
	}
	blur(cover, finish.Feather)

	parallel.Rows(cover.Height(), 0, func(from, to int) {
		for i := from * cover.Width(); i < to*cover.Width(); i++ {
			if cover.Values[i] < 1 {
				out.setAlpha(i, out.alpha(i)*float64(cover.Values[i]))
			}
		}
	})
	return out, ctx.Err()
}
