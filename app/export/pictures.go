package export

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"slices"

	"scribblecut/app/cutout"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

// savePicture adds what this very picture needs, and the source's resolution and profile.
func savePicture(ctx context.Context, path string, picture image.Image, needs imageio.Needs, state document.State) error {
	source := state.Source
	tags := imageio.Tags{DPI: source.DPI, Scale: state.PixelSize()}
	switch p := picture.(type) {
	case *image.NRGBA:
		tags.Profile = source.Profile
		if !p.Opaque() {
			needs |= imageio.Alpha
		}
	case *image.NRGBA64:
		tags.Profile = source.Profile
		needs |= imageio.Deep
	}
	encode, err := imageio.EncoderFor(path, needs)
	if source.IsVolume() || imageio.HasVolumeName(path) && needs&imageio.Colour == 0 {
		encode, err = imageio.VolumeEncoder(path, source.Image)
	}
	if err != nil {
		return err
	}
	return safefile.Write(ctx, path, func(w io.Writer) error { return encode(w, picture, tags) })
}

// SaveStrokes writes a page's strokes as a scribble file of the kind that its name asks for.
func SaveStrokes(ctx context.Context, path string, state document.State) error {
	return savePicture(ctx, path, state.Indexed(state.Scribbles.Dense(), state.Source.Size()), imageio.Exact|imageio.Indices, state)
}

func drawLabels(_ context.Context, r *segment.Result, _ Options) (image.Image, error) {
	return r.Indexed(r.Map, r.Source.Size()), nil
}

func drawMask(_ context.Context, r *segment.Result, _ Options) (image.Image, error) {
	return cutout.Mask(r), nil
}

func drawTrimap(_ context.Context, r *segment.Result, _ Options) (image.Image, error) {
	return cutout.Trimap(r), nil
}

func drawCutout(ctx context.Context, r *segment.Result, options Options) (image.Image, error) {
	return cutout.Make(ctx, r, cutout.Options{Crop: options.Crop})
}

func drawInstances(_ context.Context, r *segment.Result, _ Options) (image.Image, error) {
	objects, picture := r.Instances(), image.NewGray16(r.Source.Display.Rect)
	if len(objects) > math.MaxUint16 {
		return nil, fmt.Errorf("there are %d objects, and 16 bits can number %d", len(objects), math.MaxUint16)
	}
	for k, o := range objects {
		for _, run := range o.Runs {
			for x := run.From; x < run.To; x++ {
				picture.SetGray16(x, run.Y, color.Gray16{uint16(k + 1)})
			}
		}
	}
	return picture, nil
}

func drawOverlay(_ context.Context, r *segment.Result, _ Options) (image.Image, error) {
	const tintShare, pixelsPerLine = 100, 1500
	out, width := *r.Source.Display, r.Source.Width
	out.Pix = slices.Clone(out.Pix)
	var tints [256]color.NRGBA
	for _, id := range r.IDs {
		if segment.IsObject(id, r.IDs) {
			tints[id] = color.NRGBA(r.Labels.Get(id).Colour)
		}
	}
	line := 1 + max(width, r.Source.Height)/pixelsPerLine
	for i, id := range r.Map {
		tint, x := tints[id], i%width
		if tint.A == 0 {
			continue
		}
		share := tintShare
		for _, j := range [4]int{i - min(line, x), i + min(line, width-1-x), i - line*width, i + line*width} {
			if j >= 0 && j < len(r.Map) && r.Map[j] != id {
				share = 255
			}
		}
		for c, v := range [3]uint8{tint.R, tint.G, tint.B} {
			out.Pix[4*i+c] = uint8((int(out.Pix[4*i+c])*(255-share) + int(v)*share) / 255)
		}
	}
	return &out, nil
}
