package tiff

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"image"
	"image/draw"
	"image/jpeg"
	"io"
	"slices"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff/lzw"
)

// Compression schemes.
const (
	uncompressed = 1
	faxRows      = 2
	zstandard    = 50000
	zstandardOld = 34926
	faxGroup3    = 3
	faxGroup4    = 4
	lzwCoded     = 5
	jpegCoded    = 7
	deflated     = 8
	packBits     = 32773
	deflatedOld  = 32946
)

// inflate returns the first rows of a strip or tile, decompressed.
func (l *layout) inflate(block, rows int) ([]byte, error) {
	stored, ok := l.slice(l.offsets[block]+l.shift, l.counts[block])
	if !ok {
		return nil, errCutShort
	}
	var source io.Reader = bytes.NewReader(stored)
	var err error
	switch l.compression {
	case uncompressed:
		if len(stored) >= rows*l.rowBytes() && l.first(tagPredictor, 1) != floatShuffled { // which is undone in place
			return stored, nil
		}
	case lzwCoded:
		source = lzw.NewReader(source, lzw.MSB, 8)
	case deflated, deflatedOld:
		source, err = zlib.NewReader(source)
	case packBits:
		source = bytes.NewReader(unpackBits(stored))
	case zstandard, zstandardOld:
		const largestWindow = 1 << 27
		var unpacker *zstd.Decoder
		unpacker, err = zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(largestWindow))
		if err == nil {
			defer unpacker.Close()
		}
		source = unpacker
	case faxRows:
		source, err = l.fromModifiedHuffman(stored, rows, l.fillOrder())
	case faxGroup3:
		source = ccitt.NewReader(source, l.fillOrder(), ccitt.Group3, l.blockWidth, rows, &ccitt.Options{Invert: true})
	case faxGroup4:
		source = ccitt.NewReader(source, l.fillOrder(), ccitt.Group4, l.blockWidth, rows, &ccitt.Options{Invert: true})
	case jpegCoded:
		source, err = l.fromJPEG(stored)
	default:
		return nil, fmt.Errorf("TIFF compression %d is not supported; save with LZW, Deflate or none", l.compression)
	}
	if err != nil {
		return nil, errCutShort
	}
	data := make([]byte, rows*l.rowBytes())
	if _, err := io.ReadFull(source, data); err != nil {
		return nil, errCutShort
	}
	return data, nil
}

func (l *layout) fillOrder() ccitt.Order {
	if l.first(tagFillOrder, 1) == 2 {
		return ccitt.LSB
	}
	return ccitt.MSB
}

func unpackBits(in []byte) (out []byte) {
	for len(in) > 1 {
		n := int(int8(in[0]))
		switch {
		case n >= 0:
			end := min(n+2, len(in))
			out, in = append(out, in[1:end]...), in[end:]
		case n == -128:
			in = in[1:]
		default:
			out, in = append(out, bytes.Repeat(in[1:2], 1-n)...), in[2:]
		}
	}
	return out
}

// fromJPEG decodes a block whose tables may be stored once for the whole page.
func (l *layout) fromJPEG(stored []byte) (io.Reader, error) {
	tables, _ := l.field(tagJPEGTables)
	if len(tables) > 4 && len(stored) > 2 {
		stored = slices.Concat(tables[:len(tables)-2], stored[2:])
	}
	config, err := jpeg.DecodeConfig(bytes.NewReader(stored))
	if err != nil || config.Width != l.blockWidth || config.Height > l.blockHeight+16 || l.bits != 8 || l.samples > 3 {
		return nil, errCutShort
	}
	picture, err := jpeg.Decode(bytes.NewReader(stored))
	if err != nil {
		return nil, err
	}
	pixels, samples := image.NewRGBA(picture.Bounds()), l.samples/l.planes
	draw.Draw(pixels, pixels.Rect, picture, pixels.Rect.Min, draw.Src)
	for i := range config.Width * config.Height {
		for c := range samples {
			pixels.Pix[i*samples+c] = pixels.Pix[4*i+c]
		}
	}
	return bytes.NewReader(pixels.Pix[:config.Width*config.Height*samples]), nil
}
