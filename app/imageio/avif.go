package imageio

import (
	"encoding/binary"
	"image"
	"io"
	"iter"
	"slices"

	"github.com/gen2brain/avif"
)

// boxes yields the kind and body of each whole box of an ISO media file, at one level.
func boxes(data []byte) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		for len(data) >= 8 {
			size, start := uint64(binary.BigEndian.Uint32(data)), uint64(8)
			switch {
			case size == 0:
				size = uint64(len(data))
			case size == 1 && len(data) >= 16:
				size, start = binary.BigEndian.Uint64(data[8:]), 16
			}
			if size < start || size > uint64(len(data)) || !yield(string(data[4:8]), data[start:size]) {
				return
			}
			data = data[size:]
		}
	}
}

func boxIn(data []byte, wanted string) []byte {
	for kind, body := range boxes(data) {
		if kind == wanted {
			return body
		}
	}
	return nil
}

func isAVIF(head []byte) bool {
	for brand := range slices.Chunk(boxIn(head, "ftyp"), 4) {
		if string(brand) == "avif" || string(brand) == "avis" {
			return holds(head, 4, "ftyp")
		}
	}
	return false
}

// avifMetadata reads the turn and the profile, which the decoder passes over.
// All items of a file are turned alike in practice, so it does not ask whose they are.
func avifMetadata(data []byte) (m metadata) {
	const versionAndFlags = 4
	meta := boxIn(data, "meta")
	turns, mirror := 0, 0
	for kind, body := range boxes(boxIn(boxIn(meta[min(versionAndFlags, len(meta)):], "iprp"), "ipco")) {
		switch {
		case len(body) == 0:
		case kind == "irot":
			turns = int(body[0] & 3)
		case kind == "imir":
			mirror = 1 + int(body[0]&1)
		case kind == "colr" && (holds(body, 0, "prof") || holds(body, 0, "rICC")):
			m.profile = body[4:]
		}
	}
	// EXIF's orientation for quarter turns anticlockwise, followed by no mirror, or one of top and bottom, or of left and right.
	m.turned = [4][3]int{{1, 4, 2}, {8, 5, 7}, {3, 2, 4}, {6, 7, 5}}[turns][mirror]
	return m
}

func decodeAVIF(data []byte, _ image.Config) (*stored, error) {
	s, err := standard(avif.Decode, data)
	if err != nil {
		return nil, err
	}
	// Where it cannot read the pixels, the decoder reports success and leaves them all zero.
	if !slices.ContainsFunc(s.Display.Pix, func(v uint8) bool { return v != 0 }) {
		return nil, io.ErrUnexpectedEOF
	}
	s.Animated = boxIn(data, "moov") != nil
	return s, nil
}
