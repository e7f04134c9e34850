package imageio

import (
	"encoding/binary"
	"errors"
	"image"
	"io"
	"iter"
	"slices"

	libwebp "github.com/gen2brain/webp"
	"golang.org/x/image/webp"
)

const riffHeader = 12

// webpChunks yields each whole chunk's kind, and where its body starts and ends.
func webpChunks(data []byte) iter.Seq2[string, [2]int] {
	return func(yield func(string, [2]int) bool) {
		for at := riffHeader; at+8 <= len(data); {
			size := int64(binary.LittleEndian.Uint32(data[at+4:]))
			if size > int64(len(data)-at-8) || !yield(string(data[at:at+4]), [2]int{at + 8, at + 8 + int(size)}) {
				return
			}
			at += 8 + int(size+size&1)
		}
	}
}

func webpMetadata(data []byte) (m metadata) {
	for kind, body := range webpChunks(data) {
		switch kind {
		case "EXIF":
			m.exif = data[body[0]:body[1]]
		case "ICCP":
			m.profile = data[body[0]:body[1]]
		}
	}
	return m
}

// decodeWebP leaves lossy pictures to libwebp, since x/image/webp washes them out, and animations too.
func decodeWebP(data []byte, _ image.Config) (*stored, error) {
	for kind, body := range webpChunks(data) {
		switch kind {
		case "VP8L":
			return standard(webp.Decode, data)
		case "VP8 ":
			return standard(firstWebPFrame, data)
		case "ANMF": // the file is ended here, or every frame would be decoded
			first := append(slices.Clone(data[:body[1]]), make([]byte, body[1]&1)...)
			binary.LittleEndian.PutUint32(first[4:], uint32(len(first)-8))
			s, err := standard(firstWebPFrame, first)
			if err == nil {
				s.Animated = true
			}
			return s, err
		}
	}
	return nil, io.ErrUnexpectedEOF
}

func firstWebPFrame(r io.Reader) (image.Image, error) {
	frames, err := libwebp.DecodeAll(r)
	if err != nil {
		return nil, err
	}
	if len(frames.Image) == 0 {
		return nil, errors.New("it has no frame")
	}
	return frames.Image[0], nil
}
