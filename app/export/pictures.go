package export

import (
	"bytes"
	"compress/zlib"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"io"
	"slices"

	"scribblecut/app/cutout"
	"scribblecut/app/segment"
)

func writeMask(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	return writePNG(w, cutout.Mask(r), nil)
}

func clonePhoto(r *segment.Result) *image.NRGBA {
	out := *r.Source.Display
	out.Pix = slices.Clone(out.Pix)
	return &out
}

func writeCutout(ctx context.Context, w io.Writer, r *segment.Result, options Options) error {
	return WriteCutout(ctx, w, r, cutout.Options{Crop: options.Crop})
}

// WriteCutout writes the cut-out as a PNG, with the source's colour profile.
func WriteCutout(ctx context.Context, w io.Writer, r *segment.Result, options cutout.Options) error {
	picture, err := cutout.Make(ctx, r, options)
	if err != nil {
		return err
	}
	return writePNG(w, picture, r.Source.Profile)
}

func writeOverlay(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	out, width := clonePhoto(r), r.Source.Width
	var tints [256]color.NRGBA
	for _, id := range r.IDs {
		if segment.IsObject(id, r.IDs) {
			tints[id] = color.NRGBA(r.Labels.Get(id).Colour)
		}
	}
	line := 1 + max(width, r.Source.Height)/1500
	for i, id := range r.Map {
		tint, x := tints[id], i%width
		if tint.A == 0 {
			continue
		}
		share := 100
		for _, j := range [4]int{i - min(line, x), i + min(line, width-1-x), i - line*width, i + line*width} {
			if j >= 0 && j < len(r.Map) && r.Map[j] != id {
				share = 255
			}
		}
		for c, v := range [3]uint8{tint.R, tint.G, tint.B} {
			out.Pix[4*i+c] = uint8((int(out.Pix[4*i+c])*(255-share) + int(v)*share) / 255)
		}
	}
	return writePNG(w, out, r.Source.Profile)
}

// writePNG adds the ICC profile, which image/png cannot, after the header chunk.
func writePNG(w io.Writer, picture image.Image, profile []byte) error {
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	if profile == nil {
		return encoder.Encode(w, picture)
	}
	var plain bytes.Buffer
	chunk := bytes.NewBufferString("iCCPICC profile\x00\x00")
	packer := zlib.NewWriter(chunk)
	_, err := packer.Write(profile)
	if err := errors.Join(err, packer.Close(), encoder.Encode(&plain, picture)); err != nil {
		return err
	}
	const headerEnd = 33
	length := binary.BigEndian.AppendUint32(nil, uint32(chunk.Len()-4))
	sum := binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(chunk.Bytes()))
	_, err = w.Write(slices.Concat(plain.Bytes()[:headerEnd], length, chunk.Bytes(), sum, plain.Bytes()[headerEnd:]))
	return err
}
