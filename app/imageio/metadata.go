package imageio

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"

	"scribblecut/app/internal/tiff"
)

// metadata is what the decoders pass over. A damaged part counts as absent.
type metadata struct {
	exif, profile []byte
	adobe         bool
}

const exifPrefix = "Exif\x00\x00"

func (m metadata) orientation() int {
	pages, err := tiff.Pages(bytes.TrimPrefix(m.exif, []byte(exifPrefix)))
	if err != nil {
		return 1
	}
	return pages[0].Orientation()
}

func noMetadata([]byte) metadata { return metadata{} }

func holds(data []byte, at int, text string) bool {
	return len(data) >= at && bytes.HasPrefix(data[at:], []byte(text))
}

func jpegMetadata(data []byte) (m metadata) {
	const startOfScan, profileHeader = 0xda, len("ICC_PROFILE\x00") + 2
	for data = data[2:]; len(data) >= 4 && data[0] == 0xff && data[1] != startOfScan; {
		if data[1] == 0xff { // padding
			data = data[1:]
			continue
		}
		end := 2 + int(binary.BigEndian.Uint16(data[2:]))
		if end < 4 || end > len(data) {
			break
		}
		marker, body := data[1], data[4:end]
		switch {
		case marker == 0xe1 && m.exif == nil && holds(body, 0, exifPrefix):
			m.exif = body
		case marker == 0xe2 && holds(body, 0, "ICC_PROFILE\x00") && len(body) > profileHeader:
			m.profile = append(m.profile, body[profileHeader:]...)
		case marker == 0xee && holds(body, 0, "Adobe"):
			m.adobe = true
		}
		data = data[end:]
	}
	return m
}

func pngMetadata(data []byte) (m metadata) {
	const largestProfile = 16 << 20
	for data = data[min(8, len(data)):]; len(data) >= 12; {
		size := int64(binary.BigEndian.Uint32(data))
		if size > int64(len(data)-12) {
			break
		}
		body := data[8 : 8+size]
		switch string(data[4:8]) {
		case "eXIf":
			m.exif = body
		case "iCCP":
			_, packed, _ := bytes.Cut(body, []byte{0, 0})
			if r, err := zlib.NewReader(bytes.NewReader(packed)); err == nil {
				if profile, err := io.ReadAll(io.LimitReader(r, largestProfile)); err == nil {
					m.profile = profile
				}
			}
		}
		data = data[12+size:]
	}
	return m
}

func webpMetadata(data []byte) (m metadata) {
	for data = data[12:]; len(data) >= 8; {
		size := int64(binary.LittleEndian.Uint32(data[4:]))
		if size > int64(len(data)-8) {
			break
		}
		body := data[8 : 8+size]
		switch string(data[:4]) {
		case "EXIF":
			m.exif = body
		case "ICCP":
			m.profile = body
		}
		data = data[min(8+size+size&1, int64(len(data))):]
	}
	return m
}
