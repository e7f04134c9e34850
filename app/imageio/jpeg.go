package imageio

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/jpeg"
	"io"
	"iter"
	"slices"
	"strings"
	"sync"
)

// JPEG's markers, from ITU T.81.
const (
	markerProgressive = 0xc2
	markerHuffman     = 0xc4
	markerEnd         = 0xd9
	markerScan        = 0xda
	markerJFIF        = 0xe0
	markerExif        = 0xe1
	markerProfile     = 0xe2
	markerAdobe       = 0xee
)

// jpegSegments yields the marker and body of each segment, up to the end marker or the first damage.
func jpegSegments(data []byte) iter.Seq2[byte, []byte] {
	return func(yield func(byte, []byte) bool) {
		for rest := data[2:]; len(rest) >= 4; {
			marker := rest[1]
			isRestart := marker >= 0xd0 && marker < markerEnd
			if rest[0] != 0xff || marker == 0 || marker == 0xff || isRestart { // a scan's data, or padding
				rest = rest[1:]
				continue
			}
			end := 2 + int(binary.BigEndian.Uint16(rest[2:]))
			if marker == markerEnd || end < 4 || end > len(rest) || !yield(marker, rest[4:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}

func jpegMetadata(data []byte) (m metadata) {
	const profileHeader = len("ICC_PROFILE\x00") + 2
	for marker, body := range jpegSegments(data) {
		switch {
		case marker == markerScan:
			return m
		case marker == markerExif && m.exif == nil && holds(body, 0, exifPrefix):
			m.exif = body
		case marker == markerProfile && holds(body, 0, "ICC_PROFILE\x00") && len(body) > profileHeader:
			m.profile = append(m.profile, body[profileHeader:]...)
		case marker == markerAdobe && holds(body, 0, "Adobe"):
			m.adobe = true
		case marker == markerJFIF && holds(body, 0, "JFIF\x00") && len(body) >= 12:
			perInch := map[byte]float64{1: 1, 2: centimetresPerInch}[body[7]]
			m.dpi = DPI{perInch * float64(binary.BigEndian.Uint16(body[8:])), perInch * float64(binary.BigEndian.Uint16(body[10:]))}
		}
	}
	return m
}

// usualTables are the Huffman tables of the standard's annex K, which webcams
// leave out of their frames. Go's encoder writes just those.
var usualTables = sync.OnceValue(func() (segments []byte) {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), nil) // a buffer cannot fail
	for marker, body := range jpegSegments(file.Bytes()) {
		if marker == markerHuffman {
			segments = append(binary.BigEndian.AppendUint16(append(segments, 0xff, marker), uint16(len(body)+2)), body...)
		}
	}
	return segments
})

// decodeJPEG also takes CMYK without an Adobe marker. Given one, image/jpeg
// assumes Adobe's inverted inks, which is then undone.
func decodeJPEG(data []byte, config image.Config) (*stored, error) {
	var marker []byte
	if config.ColorModel == color.CMYKModel && !jpegMetadata(data).adobe {
		marker = []byte("\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00")
	}
	decode := func(before, after []byte) (image.Image, error) {
		parts := [][]byte{data[:2], marker, before, data[2:], after}
		var readers []io.Reader
		for _, part := range parts {
			readers = append(readers, bytes.NewReader(part))
		}
		return jpeg.Decode(io.MultiReader(readers...))
	}

	picture, err := decode(nil, nil)
	mended := err != nil
	if mended && hasEveryScan(data) { // pixels that are missing still fail
		picture, err = decode(usualTables(), []byte{0xff, markerEnd})
	}
	if err != nil && strings.Contains(err.Error(), "0xff00") { // it ran into the end marker
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return nil, err
	}
	if inks, ok := picture.(*image.CMYK); ok && marker != nil {
		for i, v := range inks.Pix {
			inks.Pix[i] = 255 - v
		}
	}
	s := fromStandard(picture)
	s.Irregular = mended
	return s, nil
}

// hasEveryScan reports whether the scans bring each coefficient of each
// component to its last bit. A file that ends between two scans would decode, blurred.
func hasEveryScan(data []byte) bool {
	const coefficients = 64
	components, done := 0, map[[2]byte]bool{}
	for marker, body := range jpegSegments(data) {
		isFrame := marker >= 0xc0 && marker <= markerProgressive
		if isFrame && len(body) > 5 {
			components = int(body[5])
		}
		if marker != markerScan || len(body) < 6 {
			continue
		}
		first, last, lowestBit := body[len(body)-3], min(body[len(body)-2], coefficients-1), body[len(body)-1]&0xf
		for component := range slices.Chunk(body[1:len(body)-3], 2) {
			for k := first; k <= last && lowestBit == 0; k++ {
				done[[2]byte{component[0], k}] = true
			}
		}
	}
	return len(done) >= components*coefficients
}
