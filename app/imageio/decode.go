package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"io"
	"strings"

	"scribblecut/app/internal/limits"
	"scribblecut/internal/safefile"
)

// decodeWith makes a format's decode function for a kind of file with one picture.
func decodeWith(pixels func([]byte, image.Config) (*stored, error), notes func([]byte) metadata) decoder {
	return func(f format, data []byte, page int, _ Reading) (*Image, error) {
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

		notes(data).applyTo(s)
		return s.finish(), nil
	}
}

func checkSize(width, height int) error { return limits.CheckImage(width, height) }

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

func standard(decode func(io.Reader) (image.Image, error), data []byte) (*stored, error) {
	picture, err := decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return fromStandard(picture), nil
}
