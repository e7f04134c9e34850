package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"slices"
	"strings"

	"golang.org/x/image/bmp"
	"golang.org/x/image/webp"

	"scribblecut/app/internal/limits"
	"scribblecut/app/internal/tiff"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// decodeWith makes a format's decode function for a kind of file with one picture.
func decodeWith(pixels func([]byte, image.Config) (*stored, error), notes func([]byte) metadata) decoder {
	return func(f format, data []byte, page int) (*Image, error) {
		if page > 1 {
			return nil, fmt.Errorf("there is no page %d: only TIFF files have pages", page)
		}
		config, err := f.admit(safefile.InMemory(data))
		if err != nil {
			return nil, err
		}
		s, err := pixels(data, config)
		if err != nil {
			return nil, damaged(f.name, err)
		}

		meta := notes(data)
		s.orientation = meta.orientation()
		s.Profile = meta.profile
		return s.finish(), nil
	}
}

func checkSize(width, height int) error {
	const fewestLabels = 2
	return limits.Check(width, height, fewestLabels, solver.Params{})
}

func damaged(format string, err error) error {
	text := err.Error()
	switch {
	case errors.Is(err, io.EOF), strings.Contains(text, "EOF"), strings.Contains(text, "short"), strings.Contains(text, "not enough"):
		return fmt.Errorf("the %s file is cut short", format)
	case strings.Contains(text, "unsupported"):
		return fmt.Errorf("this kind of %s file is not supported (%w); convert it to PNG or TIFF", format, err)
	}
	return fmt.Errorf("the %s file is damaged (%w)", format, err)
}

func decodeTIFF(_ format, data []byte, number int) (*Image, error) {
	pages, err := tiff.Pages(data)
	if err != nil {
		return nil, err
	}
	if pages[0].IsCameraRaw() {
		return nil, errCameraRaw
	}
	if number > len(pages) {
		return nil, fmt.Errorf("there is no page %d: the file has %d", number, len(pages))
	}
	page := pages[number-1]
	if err := checkSize(page.Size()); err != nil {
		return nil, err
	}
	raster, err := page.Decode()
	if err != nil {
		return nil, err
	}
	s := fromTIFF(raster)
	s.orientation, s.Profile, s.Page, s.Pages = page.Orientation(), page.Profile(), number, len(pages)
	return s.finish(), nil
}

func standard(decode func(io.Reader) (image.Image, error), data []byte) (*stored, error) {
	picture, err := decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return fromStandard(picture), nil
}

func decodeBMP(data []byte, _ image.Config) (*stored, error) { return standard(bmp.Decode, data) }

// decodePNG also keeps the stored values of 1, 2 and 4-bit grey, which
// image/png stretches, since in a scribble file they are labels.
func decodePNG(data []byte, _ image.Config) (*stored, error) {
	s, err := standard(png.Decode, data)
	if err != nil {
		return nil, err
	}
	depth, colourType := data[24], data[25]
	if colourType == 0 && depth < 8 {
		for i := range s.Width * s.Height {
			s.indices = append(s.indices, s.Display.Pix[4*i]>>(8-depth))
		}
	}
	return s, nil
}

// decodeJPEG also takes CMYK without an Adobe marker. Given one, image/jpeg
// assumes Adobe's inverted inks, which is then undone.
func decodeJPEG(data []byte, config image.Config) (*stored, error) {
	if config.ColorModel != color.CMYKModel || jpegMetadata(data).adobe {
		return standard(jpeg.Decode, data)
	}
	marker := []byte("\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00")
	picture, err := jpeg.Decode(bytes.NewReader(slices.Concat(data[:2], marker, data[2:])))
	if err != nil {
		return nil, err
	}
	if inks, ok := picture.(*image.CMYK); ok {
		for i, v := range inks.Pix {
			inks.Pix[i] = 255 - v
		}
	}
	return fromStandard(picture), nil
}

// decodeGIF places the first frame on the file's canvas.
func decodeGIF(data []byte, config image.Config) (*stored, error) {
	frame, err := gif.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	whole := image.Rect(0, 0, config.Width, config.Height)
	if frame.Bounds() != whole {
		canvas := image.NewNRGBA(whole)
		draw.Draw(canvas, whole, frame, image.Point{}, draw.Src)
		frame = canvas
	}
	return fromStandard(frame), nil
}

// decodeWebP converts lossy images itself: their YCbCr has the limited range of
// video, which x/image/webp hands over as if it were full.
func decodeWebP(data []byte, _ image.Config) (*stored, error) {
	if holds(data, 12, "VP8X") && len(data) > 20 && data[20]&2 != 0 {
		return nil, errors.New("unsupported animation")
	}
	picture, err := webp.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	lossy, _ := picture.(*image.YCbCr)
	masked, _ := picture.(*image.NYCbCrA)
	if masked != nil {
		lossy = &masked.YCbCr
	}
	if lossy == nil {
		return fromStandard(picture), nil
	}
	s := newStored(lossy.Rect.Dx(), lossy.Rect.Dy())
	level := func(v float32) uint8 { return uint8(min(max(v+0.5, 0), 255)) }
	for y := range s.Height {
		for x := range s.Width {
			l, cb, cr := 1.164*(float32(lossy.Y[lossy.YOffset(x, y)])-16), chromaAt(lossy, lossy.Cb, x, y), chromaAt(lossy, lossy.Cr, x, y)
			c := color.NRGBA{level(l + 1.596*cr), level(l - 0.392*cb - 0.813*cr), level(l + 2.017*cb), 255}
			if masked != nil {
				c.A = masked.A[masked.AOffset(x, y)]
			}
			s.Display.SetNRGBA(x, y, c)
		}
	}
	return s, nil
}

// chromaAt interpolates a half-size chroma plane.
func chromaAt(m *image.YCbCr, plane []uint8, x, y int) float32 {
	otherX, otherY := min(max(x+2*(x&1)-1, 0), m.Rect.Dx()-1), min(max(y+2*(y&1)-1, 0), m.Rect.Dy()-1)
	at := func(x, y int) float32 { return float32(plane[m.COffset(x, y)]) }
	return (9*at(x, y)+3*at(otherX, y)+3*at(x, otherY)+at(otherX, otherY))/16 - 128
}
