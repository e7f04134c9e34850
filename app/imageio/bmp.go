package imageio

import (
	"encoding/binary"
	"errors"
	"image"
	"io"

	"github.com/jsummers/gobmp"
	"golang.org/x/image/bmp"
)

// decodeBMP leaves 16 bits, run lengths and bit fields to a second decoder.
func decodeBMP(data []byte, config image.Config) (*stored, error) {
	s, err := standard(bmp.Decode, data)
	if !errors.Is(err, bmp.ErrUnsupported) {
		return s, err
	}
	if runsEndEarly(data, config.Height) {
		return nil, io.ErrUnexpectedEOF
	}
	return standard(gobmp.Decode, data)
}

// runsEndEarly is needed because that decoder leaves missing rows blank without a word.
func runsEndEarly(data []byte, height int) bool {
	const compressionAt, runsOf8, runsOf4 = 30, 1, 2
	const endOfLine, endOfBitmap, jump = 0, 1, 2
	if !hasInfoHeader(data) || data[compressionAt] != runsOf8 && data[compressionAt] != runsOf4 {
		return false
	}
	pixelsPerByte, rows := int(data[compressionAt]), 0
	for at := int(binary.LittleEndian.Uint32(data[10:])); at >= 0 && at+1 < len(data); at += 2 {
		code := int(data[at+1])
		switch {
		case data[at] > 0: // a run
		case code == endOfBitmap:
			return false
		case code == endOfLine:
			rows++
		case code == jump:
			at += 2
		default: // so many pixels follow, padded to whole words
			at += ((code+pixelsPerByte-1)/pixelsPerByte + 1) &^ 1
		}
	}
	return rows < height
}

func hasInfoHeader(data []byte) bool {
	const infoHeaderEnd, infoHeaderSize = 54, 40
	return len(data) >= infoHeaderEnd && binary.LittleEndian.Uint32(data[14:]) >= infoHeaderSize
}

func bmpMetadata(data []byte) (m metadata) {
	if hasInfoHeader(data) {
		m.dpi = dpiOfMetres(binary.LittleEndian.Uint32(data[38:]), binary.LittleEndian.Uint32(data[42:]))
	}
	return m
}
