package volume

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"image/color"
	"image/jpeg"
	"slices"
	"strings"

	"github.com/suyashkumar/dicom/pkg/uid"
)

// The compressions that can be read (PS3.6, table A-1).
const (
	syntaxBaseline       = "1.2.840.10008.1.2.4.50"
	syntaxLossless       = "1.2.840.10008.1.2.4.57"
	syntaxLosslessSimple = "1.2.840.10008.1.2.4.70"
	syntaxRLE            = "1.2.840.10008.1.2.5"
)

const convertAdvice = "convert the series to NIfTI, as dcm2niix does"

var errDamagedPixels = errors.New("its compressed pixels are cut short or damaged")

// A layout is how a DICOM file stores its pixels.
type layout struct {
	syntax, photometric            string
	order                          binary.ByteOrder
	frames, width, height, samples int
	planar                         bool
	number
	bitsStored int
}

func (l layout) compressed() bool {
	return slices.Contains([]string{syntaxBaseline, syntaxLossless, syntaxLosslessSimple, syntaxRLE}, l.syntax)
}

func (l layout) refusal() error {
	plain := []string{"", uid.ImplicitVRLittleEndian, uid.ExplicitVRLittleEndian, uid.DeflatedExplicitVRLittleEndian, uid.ExplicitVRBigEndian}
	switch {
	case !l.compressed() && !slices.Contains(plain, l.syntax):
		known, _ := uid.Lookup(l.syntax) // then its number names it
		return fmt.Errorf("its compression, %s, is not supported; %s", cmp.Or(known.Name, l.syntax), convertAdvice)
	case l.size < 1 || l.size > 4 || l.bitsStored < 1 || l.samples != 1 && l.samples != 3, l.order == binary.BigEndian && l.size != 2:
		return fmt.Errorf("it has an unusual depth or number of samples, which is not supported; %s", convertAdvice)
	case l.photometric == "PALETTE COLOR", strings.HasPrefix(l.photometric, "YBR") && l.syntax != syntaxBaseline:
		return fmt.Errorf("its colours are stored as %s, which is not supported; convert it to PNG or TIFF", l.photometric)
	}
	return nil
}

// packedFrame returns one frame's bytes. A JPEG may be spread over several fragments, of which the first starts with its mark.
func (p *picture) packedFrame(frame int) []byte {
	var packed []byte
	at := -1
	for _, fragment := range p.fragments[min(1, len(p.fragments)):] {
		if p.syntax == syntaxRLE && (p.frames > 1 || at < 0) || bytes.HasPrefix(fragment, []byte("\xff\xd8")) {
			at++
		}
		if at == frame {
			packed = append(packed, fragment...)
		}
	}
	return packed
}

// frame returns one's stored values, a plane for each sample.
func (p *picture) frame(frame int) ([]uint32, error) {
	area := p.width * p.height
	switch p.syntax {
	case syntaxRLE:
		return decodeRLE(p.packedFrame(frame), area, p.samples, p.size)
	case syntaxLossless, syntaxLosslessSimple:
		return decodeLossless(p.packedFrame(frame), p.width, p.height, p.samples)
	case syntaxBaseline:
		return p.decodeBaseline(p.packedFrame(frame))
	}
	length := area * p.samples * p.size
	if len(p.fragments) != 1 || len(p.fragments[0]) < (frame+1)*length {
		return nil, fmt.Errorf("it is cut short, or its header is wrong: it has too few pixels for %d×%d", p.width, p.height)
	}
	values := make([]uint32, area*p.samples)
	for i := range values {
		to := i
		if !p.planar {
			to = i%p.samples*area + i/p.samples
		}
		for k, part := range p.fragments[0][frame*length+i*p.size:][:p.size] {
			if p.order == binary.BigEndian {
				k = p.size - 1 - k
			}
			values[to] |= uint32(part) << (8 * k)
		}
	}
	return values, nil
}

func (l layout) decodeBaseline(packed []byte) ([]uint32, error) {
	config, err := jpeg.DecodeConfig(bytes.NewReader(packed))
	if err != nil || config.Width != l.width || config.Height != l.height {
		return nil, errDamagedPixels
	}
	decoded, err := jpeg.Decode(bytes.NewReader(packed))
	if err != nil {
		return nil, errDamagedPixels
	}
	area := l.width * l.height
	values := make([]uint32, area*l.samples)
	for i := range area {
		at := decoded.At(i%l.width, i/l.width)
		c := color.RGBAModel.Convert(at).(color.RGBA)
		samples := [3]uint8{c.R, c.G, c.B}
		if stored, ok := at.(color.YCbCr); ok && l.photometric == "RGB" { // DICOM's word holds over the JPEG's
			samples = [3]uint8{stored.Y, stored.Cb, stored.Cr}
		}
		for sample := range l.samples {
			values[sample*area+i] = uint32(samples[sample])
		}
	}
	return values, nil
}

// decodeRLE reads a segment of PackBits for each byte of each sample, the highest byte first (PS3.5, annex G).
func decodeRLE(packed []byte, area, samples, size int) ([]uint32, error) {
	const headerSize, bestPacking, nothing = 64, 64, -128
	if len(packed) < headerSize || int(binary.LittleEndian.Uint32(packed)) != samples*size || area > bestPacking*len(packed) {
		return nil, errDamagedPixels
	}
	values := make([]uint32, area*samples)
	for segment := range samples * size {
		data := packed[min(int(binary.LittleEndian.Uint32(packed[4+4*segment:])), len(packed)):]
		left := values[segment/size*area:][:area]
		put := func(part byte) {
			if len(left) > 0 {
				left[0], left = left[0]<<8|uint32(part), left[1:]
			}
		}
		for len(left) > 0 {
			if len(data) < 2 || int(int8(data[0])) > len(data)-2 {
				return nil, errDamagedPixels
			}
			switch count := int(int8(data[0])); {
			case count == nothing:
				data = data[1:]
			case count < 0:
				for range 1 - count {
					put(data[1])
				}
				data = data[2:]
			default:
				for _, part := range data[1:][:count+1] {
					put(part)
				}
				data = data[count+2:]
			}
		}
	}
	return values, nil
}
