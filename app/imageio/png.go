package imageio

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"iter"
	"slices"
)

const (
	pngSignatureLength = 8
	pngHeaderEnd       = 33
	chunkFrame         = 12 // a chunk's length, kind and checksum
)

// A chunk is intact unless its checksum is wrong or it is cut short.
type chunk struct {
	kind   string
	body   []byte
	intact bool
}

func (c chunk) ancillary() bool { return c.kind[0] >= 'a' }

func (c chunk) encoded() []byte {
	named := append([]byte(c.kind), c.body...)
	return binary.BigEndian.AppendUint32(append(binary.BigEndian.AppendUint32(nil, uint32(len(c.body))), named...), crc32.ChecksumIEEE(named))
}

func pngChunks(data []byte) iter.Seq[chunk] {
	return func(yield func(chunk) bool) {
		for rest := data[min(pngSignatureLength, len(data)):]; len(rest) >= chunkFrame; {
			end := 8 + int64(binary.BigEndian.Uint32(rest))
			if end+4 > int64(len(rest)) {
				yield(chunk{kind: string(rest[4:8]), body: rest[8:min(end, int64(len(rest)))]})
				return
			}
			c := chunk{string(rest[4:8]), rest[8:end], crc32.ChecksumIEEE(rest[4:end]) == binary.BigEndian.Uint32(rest[end:])}
			if c.kind == "IEND" || !yield(c) {
				return
			}
			rest = rest[end+4:]
		}
	}
}

func pngMetadata(data []byte) (m metadata) {
	const largestProfile, perMetre = 16 << 20, 1
	for c := range pngChunks(data) {
		switch {
		case !c.intact:
		case c.kind == "eXIf":
			m.exif = c.body
		case c.kind == "pHYs" && len(c.body) == 9 && c.body[8] == perMetre:
			m.dpi = dpiOfMetres(binary.BigEndian.Uint32(c.body), binary.BigEndian.Uint32(c.body[4:]))
		case c.kind == "iCCP":
			_, packed, _ := bytes.Cut(c.body, []byte{0, 0})
			if r, err := zlib.NewReader(bytes.NewReader(packed)); err == nil {
				if profile, err := io.ReadAll(io.LimitReader(r, largestProfile)); err == nil {
					m.profile = profile
				}
			}
		}
	}
	return m
}

// pngConfig reads the header alone, where image/png would stumble over a later chunk.
func pngConfig(r io.Reader) (image.Config, error) {
	head := make([]byte, pngHeaderEnd)
	if _, err := io.ReadFull(r, head); err != nil {
		return image.Config{}, err
	}
	width, height := int32(binary.BigEndian.Uint32(head[16:])), int32(binary.BigEndian.Uint32(head[20:]))
	if !holds(head, 12, "IHDR") || width <= 0 || height <= 0 {
		return image.Config{}, errors.New("it has no valid header")
	}
	return image.Config{Width: int(width), Height: int(height)}, nil
}

// decodePNG also keeps the stored values of 1, 2 and 4-bit grey, which
// image/png stretches, since in a scribble file they are labels.
func decodePNG(data []byte, config image.Config) (*stored, error) {
	s, err := standard(png.Decode, data)
	if err != nil {
		mended, ok := mendPNG(data, config)
		if !ok {
			return nil, err
		}
		s, err = standard(png.Decode, mended)
		if err != nil {
			return nil, err
		}
		s.Irregular = true
	}

	depth, colourType := data[24], data[25]
	if colourType == 0 && depth < 8 {
		for i := range s.Width * s.Height {
			s.indices = append(s.indices, s.Display.Pix[4*i]>>(8-depth))
		}
	}
	return s, nil
}

// mendPNG writes the file again with just its pixels and what they need. It fails if any of those is missing or damaged.
func mendPNG(data []byte, config image.Config) (mended []byte, ok bool) {
	mended = slices.Clone(data[:pngSignatureLength])
	var packed []byte
	for c := range pngChunks(data) {
		switch {
		case !c.intact && !c.ancillary():
			return nil, false
		case c.kind == "IDAT":
			packed = append(packed, c.body...)
		case c.kind == "IHDR", c.kind == "PLTE", c.kind == "tRNS":
			mended = append(mended, c.encoded()...)
		}
	}

	pixels, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, false
	}
	var exact bytes.Buffer
	packer, _ := zlib.NewWriterLevel(&exact, zlib.NoCompression) // the level is valid
	_, err = io.CopyN(packer, pixels, pngDataLength(config, data[24], data[25], data[28] == 1))
	if errors.Join(err, packer.Close()) != nil {
		return nil, false
	}
	return slices.Concat(mended, chunk{kind: "IDAT", body: exact.Bytes()}.encoded(), chunk{kind: "IEND"}.encoded()), true
}

// pngDataLength counts the bytes of all rows, each with its filter's byte.
func pngDataLength(config image.Config, depth, colourType uint8, interlaced bool) (length int64) {
	bits := int64(depth) * map[uint8]int64{0: 1, 2: 3, 3: 1, 4: 2, 6: 4}[colourType]
	passes := [][4]int{{0, 0, 1, 1}} // the first column and row, and their steps
	if interlaced {
		passes = [][4]int{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}
	}
	for _, p := range passes {
		columns, rows := int64(config.Width-p[0]+p[2]-1)/int64(p[2]), int64(config.Height-p[1]+p[3]-1)/int64(p[3])
		if columns > 0 {
			length += rows * (1 + (columns*bits+7)/8)
		}
	}
	return length
}
