package tiff

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"maps"
	"math"
	"slices"
)

// Notes are written beside the pixels, which golang.org/x/image/tiff cannot do.
type Notes struct {
	Profile []byte
	DPI     [2]float64 // or zeros
	Geo     *Georeference

	Micrometres [3]float64 // the size of a pixel, or zeros; it takes the place of DPI
	Slices      int        // so many lie one below the other in the picture, and each becomes a page; 0 is 1
}

// The types of fields.
const (
	typeText      = 2
	typeShort     = 3
	typeLong      = 4
	typeRational  = 5
	typeUndefined = 7
	typeDouble    = 12
)

const entrySize = 12

type entry struct {
	kind  uint16
	value []byte
}

// A directory is the fields of a page that is being written. Files are
// big-endian, as are the 16-bit pictures of package image.
type directory map[uint16]entry

func (d directory) shorts(tag uint16, values ...uint16) {
	data, _ := binary.Append(nil, binary.BigEndian, values) // their size is fixed
	d[tag] = entry{typeShort, data}
}

func (d directory) long(tag uint16, value int) {
	d[tag] = entry{typeLong, binary.BigEndian.AppendUint32(nil, uint32(value))}
}

func (d directory) rational(tag uint16, value float64) {
	denominator := math.Pow10(min(max(8-int(math.Ceil(math.Log10(value))), 0), 9))
	fraction := binary.BigEndian.AppendUint32(nil, uint32(math.Round(value*denominator)))
	d[tag] = entry{typeRational, binary.BigEndian.AppendUint32(fraction, uint32(denominator))}
}

// Encode writes a grey, indexed or straight-alpha picture of 8 or 16 bits, deflated.
func Encode(w io.Writer, picture image.Image, notes Notes) error {
	d := directory{}
	pix, stride, pixelSize, err := d.describe(picture)
	if err != nil {
		return err
	}
	pages, width := max(notes.Slices, 1), picture.Bounds().Dx()
	height := picture.Bounds().Dy() / pages
	d.long(tagWidth, width)
	d.long(tagHeight, height)
	d.long(tagRowsPerStrip, height)
	d.shorts(tagCompression, deflated)
	d.note(notes)

	file := bytes.NewBufferString("MM\x00*\x00\x00\x00\x00")
	link := file.Len() - 4                                 // where the next directory's place goes
	packer, _ := zlib.NewWriterLevel(file, zlib.BestSpeed) // the level is valid, and a buffer cannot fail
	for page := range pages {
		start := file.Len()
		packer.Reset(file)
		for y := page * height; y < (page+1)*height; y++ {
			_, _ = packer.Write(pix[y*stride:][:width*pixelSize])
		}
		if packer.Close() != nil || int64(file.Len()) > math.MaxInt32 {
			return errors.New("the picture is too large for a TIFF file; use another kind")
		}
		d.long(tagStripOffsets, start)
		d.long(tagStripByteCounts, file.Len()-start)
		file.Write(make([]byte, file.Len()&1)) // what follows starts on a word

		at := file.Len()
		binary.BigEndian.PutUint32(file.Bytes()[link:], uint32(at))
		file.Write(d.encoded(at))
		link = at + 2 + entrySize*len(d)
	}
	_, err = file.WriteTo(w)
	return err
}

func (d directory) describe(picture image.Image) (pix []uint8, stride, pixelSize int, err error) {
	samples, bits, model := 1, 8, blackIsZero
	switch p := picture.(type) {
	case *image.Gray:
		pix, stride = p.Pix, p.Stride
	case *image.Gray16:
		pix, stride, bits = p.Pix, p.Stride, 16
	case *image.NRGBA:
		pix, stride, samples = p.Pix, p.Stride, 4
	case *image.NRGBA64:
		pix, stride, samples, bits = p.Pix, p.Stride, 4, 16
	case *image.Paletted:
		pix, stride, model = p.Pix, p.Stride, paletted
		table := make([]uint16, 3*256)
		for k, c := range p.Palette {
			r, g, b, _ := c.RGBA()
			table[k], table[256+k], table[512+k] = uint16(r), uint16(g), uint16(b)
		}
		d.shorts(tagColourMap, table...)
	default:
		return nil, 0, 0, fmt.Errorf("a picture of the kind %T cannot be written as TIFF", picture)
	}

	if samples > 1 {
		model = rgb
		d.shorts(tagExtraSamples, straightAlpha)
	}
	d.shorts(tagPhotometric, uint16(model))
	d.shorts(tagSamples, uint16(samples))
	d.shorts(tagBits, slices.Repeat([]uint16{uint16(bits)}, samples)...)
	return pix, stride, samples * bits / 8, nil
}

func (d directory) note(notes Notes) {
	if notes.Profile != nil {
		d[tagICCProfile] = entry{typeUndefined, notes.Profile}
	}
	if notes.Geo != nil {
		d.georeference(notes.Geo)
	}
	if notes.Micrometres[0] > 0 {
		const noUnit = 1 // ImageJ's description has it
		text := "ImageJ=1.11a\nunit=micron\n"
		if notes.Slices > 1 { // with "images", ImageJ would take the pages to lie side by side, unpacked
			text += fmt.Sprintf("slices=%d\nspacing=%.9g\n", notes.Slices, notes.Micrometres[2])
		}
		d[tagDescription] = entry{typeText, []byte(text + "\x00")}
		d.rational(tagXResolution, 1/notes.Micrometres[0])
		d.rational(tagYResolution, 1/notes.Micrometres[1])
		d.shorts(tagResolutionUnit, noUnit)
	} else if notes.DPI[0] > 0 {
		d.rational(tagXResolution, notes.DPI[0])
		d.rational(tagYResolution, notes.DPI[1])
		d.shorts(tagResolutionUnit, perInch)
	}
}

// encoded returns the directory for a place in the file, followed by the values that do not fit in it.
func (d directory) encoded(at int) []byte {
	const inline = 4
	order := binary.BigEndian
	fields := order.AppendUint16(nil, uint16(len(d)))
	var values []byte
	valuesAt := at + 2 + entrySize*len(d) + 4
	for _, tag := range slices.Sorted(maps.Keys(d)) {
		e := d[tag]
		fields = order.AppendUint32(order.AppendUint16(order.AppendUint16(fields, tag), e.kind), uint32(len(e.value))/uint32(typeSizes[e.kind]))
		if len(e.value) <= inline {
			fields = append(append(fields, e.value...), make([]byte, inline-len(e.value))...)
			continue
		}
		fields = order.AppendUint32(fields, uint32(valuesAt+len(values)))
		values = append(append(values, e.value...), make([]byte, len(e.value)&1)...)
	}
	return append(order.AppendUint32(fields, 0), values...)
}
