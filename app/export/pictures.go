package export

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"io"
	"slices"

	"scribblecut/app/internal/matte"
	"scribblecut/app/segment"
)

func objectMask(r *segment.Result) *image.Gray {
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

func writeMask(w io.Writer, r *segment.Result, _ Options) error {
	return writePNG(w, objectMask(r), nil)
}

func clonePhoto(r *segment.Result) *image.NRGBA {
	out := *r.Source.Display
	out.Pix = slices.Clone(out.Pix)
	return &out
}

func writeCutout(w io.Writer, r *segment.Result, options Options) error {
	out, mask := clonePhoto(r), objectMask(r)
	for i, level := range mask.Pix {
		out.Pix[4*i+3] &= level
	}
	if !options.Hard {
		matte.Soften(out, r.Source.Display, mask)
	}
	var object image.Rectangle
	for i := range mask.Pix {
		if out.Pix[4*i+3] == 0 {
			clear(out.Pix[4*i:][:3]) // what was cut away must not stay in the file
		} else if x, y := i%out.Rect.Dx(), i/out.Rect.Dx(); options.Crop {
			object = object.Union(image.Rect(x, y, x+1, y+1))
		}
	}
	if !options.Crop {
		return writePNG(w, out, r.Source.Profile)
	} else if object.Empty() {
		return errors.New("the result has no object to crop to")
	}
	return writePNG(w, out.SubImage(object), r.Source.Profile)
}

func writeOverlay(w io.Writer, r *segment.Result, _ Options) error {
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
	length, sum := binary.BigEndian.AppendUint32(nil, uint32(chunk.Len()-4)), binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(chunk.Bytes()))
	_, err = w.Write(slices.Concat(plain.Bytes()[:headerEnd], length, chunk.Bytes(), sum, plain.Bytes()[headerEnd:]))
	return err
}
