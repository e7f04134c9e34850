package export

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"

	"scribblecut/app/cutout"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/prior"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

// savePicture adds what this very picture needs, and the source's resolution and profile.
func savePicture(ctx context.Context, path string, picture image.Image, needs imageio.Needs, state document.State) error {
	source := state.Source
	tags := imageio.Tags{DPI: source.DPI, Scale: state.PixelSize()}
	if picture.Bounds().Size() == source.Size() {
		tags.Geo = source.Geo
	}
	switch p := picture.(type) {
	case *image.NRGBA:
		tags.Profile = source.Profile
		if !p.Opaque() {
			needs |= imageio.Alpha
		}
	case *image.Paletted:
		tags.Segments = segmentsIn(p, state)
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

// segmentsIn describes the labels that a picture of them has, but for the background.
func segmentsIn(picture *image.Paletted, state document.State) []imageio.Segment {
	segments := []imageio.Segment{}
	for _, label := range state.Labels.Without(document.Background) {
		if bytes.IndexByte(picture.Pix, label.ID) >= 0 {
			colour := [3]float64{float64(label.Colour.R) / 255, float64(label.Colour.G) / 255, float64(label.Colour.B) / 255}
			segments = append(segments, imageio.Segment{Name: label.Name, Colour: colour, Value: int(label.ID)})
		}
	}
	return segments
}

// SaveStrokes writes a page's strokes as a scribble file of the kind that its name asks for.
func SaveStrokes(ctx context.Context, path string, state document.State) error {
	if imageio.HasSegmentationName(path) {
		return fmt.Errorf("%s: a segmentation has no background, so it would lose those strokes; leave out .seg", path)
	}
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
	for k, number := range numbersOf(objects, math.MaxUint16) {
		for _, run := range objects[k].Runs {
			for x := run.From; x < run.To; x++ {
				picture.SetGray16(x, run.Y, color.Gray16{uint16(number)})
			}
		}
	}
	return picture, nil
}

// numbersOf keeps the numbers that objects came with, and counts on for the others. If that passes a limit, it counts all from 1.
func numbersOf(objects []*document.Object, limit int) []int {
	numbers := make([]int, len(objects))
	for k, o := range objects {
		if o.Came != nil && o.Came.Format == prior.Numbered && len(o.Came.Entries) == 1 {
			numbers[k], _ = strconv.Atoi(string(o.Came.Entries[0])) // 0 is none
		}
	}
	last, taken := slices.Max(append(numbers, 0)), map[int]bool{}
	for k, number := range numbers {
		if number < 1 || taken[number] {
			last++
			numbers[k] = last
		}
		taken[number] = true
	}
	for k := 0; last > limit && k < len(numbers); k++ {
		numbers[k] = k + 1
	}
	return numbers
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
