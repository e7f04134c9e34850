// Package tiff reads the TIFF files that golang.org/x/image/tiff refuses or
// misreads: float, signed, 32-bit, planar, BigTIFF and multi-page ones. It
// reads EXIF blocks too, which share the format.
package tiff

import (
	"bytes"
	"encoding/binary"
	"errors"
)

// The tags that are read.
const (
	tagSubfileType     = 254
	tagWidth           = 256
	tagHeight          = 257
	tagBits            = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagSamples         = 277
	tagRowsPerStrip    = 278
	tagStripByteCounts = 279
	tagXResolution     = 282
	tagYResolution     = 283
	tagResolutionUnit  = 296
	tagPlanar          = 284
	tagPredictor       = 317
	tagColourMap       = 320
	tagTileWidth       = 322
	tagTileHeight      = 323
	tagTileOffsets     = 324
	tagTileByteCounts  = 325
	tagSubIFDs         = 330
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagJPEGTables      = 347
	tagCFAPattern      = 33422
	tagICCProfile      = 34675
	tagDNGVersion      = 50706
	tagMake            = 271
	tagDescription     = 270
	tagImageJLengths   = 50838
	tagImageJData      = 50839
)

var errCutShort = errors.New("the file is cut short or damaged")

// Is reports whether data starts like a TIFF or BigTIFF file.
func Is(data []byte) bool {
	for _, magic := range []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"} {
		if bytes.HasPrefix(data, []byte(magic)) {
			return true
		}
	}
	return false
}

// HeadLength is enough of a file for CheckHead.
const HeadLength = 16

// CheckHead returns an error if a file of this size cannot hold the directory that its head points to.
func CheckHead(head []byte, size int64) error {
	f, err := open(head)
	if err != nil {
		return err
	}
	first := f.firstDirectory()
	if first < 2*f.word || first >= uint64(size) {
		return errCutShort
	}
	return nil
}

func open(data []byte) (file, error) {
	if !Is(data) || len(data) < HeadLength {
		return file{}, errCutShort
	}
	f := file{data: data, order: binary.LittleEndian, word: 4, countSize: 2}
	if data[0] == 'M' {
		f.order = binary.BigEndian
	}
	if f.order.Uint16(data[2:]) == '+' { // BigTIFF
		f.word, f.countSize = 8, 8
	}
	return f, nil
}

func (f file) firstDirectory() uint64 { return f.number(f.data[f.word : 2*f.word]) }

type file struct {
	data      []byte
	order     binary.ByteOrder
	word      uint64 // the size of an offset
	countSize uint64 // the size of a directory's count of entries
}

func (f file) slice(offset, length uint64) ([]byte, bool) {
	size := uint64(len(f.data))
	if offset > size || length > size-offset {
		return nil, false
	}
	return f.data[offset : offset+length], true
}

func (f file) number(b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(f.order.Uint16(b))
	case 4:
		return uint64(f.order.Uint32(b))
	}
	return f.order.Uint64(b)
}

// A Page is one image file directory.
type Page struct {
	file
	entries []byte
	shift   uint64 // of its pixels from where the directory says they are
}

// Pages lists the full-size images of a file; thumbnails are left out.
func Pages(data []byte) ([]Page, error) {
	f, err := open(data)
	if err != nil {
		return nil, err
	}
	var pages []Page
	seen := map[uint64]bool{0: true}
	for at := f.firstDirectory(); !seen[at]; {
		seen[at] = true
		count, ok := f.slice(at, f.countSize)
		if !ok || f.number(count) > 4096 {
			break
		}
		size := f.number(count) * (4 + 2*f.word)
		entries, ok := f.slice(at+f.countSize, size)
		if !ok {
			break
		}
		page := Page{file: f, entries: entries}
		if len(pages) == 0 || page.first(tagSubfileType, 0)&1 == 0 {
			pages = append(pages, page)
		}
		if next, ok := f.slice(at+f.countSize+size, f.word); ok {
			at = f.number(next)
		}
	}
	if len(pages) == 0 {
		return nil, errCutShort
	}
	return pages, nil
}

// typeSizes holds the size of each integer, fraction, double or byte field type.
var typeSizes = map[uint16]uint64{1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}

// field returns a tag's bytes and the size of one value, or nil.
func (p Page) field(tag uint16) (values []byte, size int) {
	for e := p.entries; len(e) > 0; e = e[4+2*p.word:] {
		if p.order.Uint16(e) != tag {
			continue
		}
		size, count, inline := typeSizes[p.order.Uint16(e[2:])], p.number(e[4:4+p.word]), e[4+p.word:4+2*p.word]
		if size == 0 || count > uint64(len(p.data)) {
			break
		}
		if size*count <= p.word {
			return inline[:size*count], int(size)
		}
		values, _ = p.slice(p.number(inline), size*count)
		return values, int(size)
	}
	return nil, 1
}

func (p Page) numbers(tag uint16) []uint64 {
	values, size := p.field(tag)
	out := make([]uint64, len(values)/size)
	for k := range out {
		out[k] = p.number(values[k*size:][:size])
	}
	return out
}

func (p Page) first(tag uint16, fallback int) int {
	values, size := p.field(tag)
	if len(values) > 0 {
		return int(min(p.number(values[:size]), 1<<31-1))
	}
	return fallback
}

// Size returns the stored width and height.
func (p Page) Size() (width, height int) { return p.first(tagWidth, 0), p.first(tagHeight, 0) }

// Orientation returns the EXIF orientation, which is 1 for an upright image.
func (p Page) Orientation() int { return p.first(tagOrientation, 1) }

// The units of a resolution.
const (
	perInch       = 2
	perCentimetre = 3
)

func (p Page) fraction(tag uint16) float64 {
	const size = 8
	value, _ := p.field(tag)
	if len(value) != size || p.order.Uint32(value[4:]) == 0 {
		return 0
	}
	return float64(p.order.Uint32(value)) / float64(p.order.Uint32(value[4:]))
}

// DPI returns the dots per inch across and down, or zeros.
func (p Page) DPI() [2]float64 {
	unit := map[int]float64{perInch: 1, perCentimetre: 2.54}[p.first(tagResolutionUnit, perInch)]
	return [2]float64{unit * p.fraction(tagXResolution), unit * p.fraction(tagYResolution)}
}

// Profile returns the ICC profile, if any.
func (p Page) Profile() []byte {
	profile, _ := p.field(tagICCProfile)
	return profile
}

// IsCameraRaw reports whether this page fronts a camera's RAW file.
func (p Page) IsCameraRaw() bool {
	has := func(tag uint16) bool { return p.first(tag, -1) >= 0 }
	return has(tagDNGVersion) || has(tagCFAPattern) ||
		has(tagSubIFDs) && has(tagMake) && p.first(tagSubfileType, 0)&1 == 1 || has(tagMake) && string(p.data[8:12]) == "CR\x02\x00"
}
