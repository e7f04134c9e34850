// Package volume reads and writes NIfTI, NRRD, NumPy and DICOM volumes.
package volume

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"scribblecut/internal/plane"
)

// MostChannels is how many a volume may have.
const MostChannels = 64

// A Header describes a volume.
type Header struct {
	Size     [3]int
	Channels int
	Geometry

	Window   [2]float32 // the values that the file suggests for black and white, or zeros
	Segments []Segment  // of a file from 3D Slicer's segment editor
}

// A Segment is the voxels that have some value in one channel.
type Segment struct {
	Name         string
	Colour       [3]float64 // from 0 to 1
	Layer, Value int
}

// A Volume has a plane of values for each channel, with x running fastest.
type Volume struct {
	Header
	Planes [][]float32
	Bytes  []uint8 // for writing, one channel in the place of Planes
}

// A Stream is a volume that has not been read yet.
type Stream struct {
	Header

	// Each visits every slice of every channel, once. The values are only lent.
	Each func(visit func(channel, z int, slice []float32)) error
}

// A Region is a part of a volume: its first voxel and its size. The zero value is all of it.
type Region struct{ Corner, Size [3]int }

// Within returns the region as far as it lies in a volume of some size.
func (r Region) Within(size [3]int) (Region, error) {
	if r == (Region{}) {
		return Region{Size: size}, nil
	}
	for axis, corner := range r.Corner {
		r.Size[axis] = min(r.Size[axis], size[axis]-corner)
		if corner < 0 || r.Size[axis] < 1 {
			return r, fmt.Errorf("the region lies outside the volume, which is %d×%d×%d", size[0], size[1], size[2])
		}
	}
	return r, nil
}

// Read keeps a region, which must lie within the volume.
func (s Stream) Read(r Region) (*Volume, error) {
	v := &Volume{Header: s.Header, Planes: make([][]float32, s.Channels)}
	v.Size, v.Geometry = r.Size, s.from(r, s.Size)
	err := s.EachRow(r, func(channel, row int, values []float32) {
		if v.Planes[channel] == nil {
			v.Planes[channel] = plane.New(r.Size[0] * r.Size[1] * r.Size[2])
			plane.Prepare(v.Planes[channel])
		}
		copy(v.Planes[channel][row*r.Size[0]:], values)
	})
	return v, err
}

// EachRow lends the rows of a region, which count on through its slices.
func (s Stream) EachRow(r Region, visit func(channel, row int, values []float32)) error {
	return s.Each(func(channel, z int, slice []float32) {
		z -= r.Corner[2]
		for y := 0; z >= 0 && z < r.Size[2] && y < r.Size[1]; y++ {
			visit(channel, z*r.Size[1]+y, slice[(r.Corner[1]+y)*s.Size[0]+r.Corner[0]:][:r.Size[0]])
		}
	})
}

// Stream presents a volume that is in memory.
func (v *Volume) Stream() Stream {
	return Stream{v.Header, func(visit func(channel, z int, slice []float32)) error {
		area := v.Size[0] * v.Size[1]
		for channel, values := range v.Planes {
			for z := range v.Size[2] {
				visit(channel, z, values[z*area:][:area])
			}
		}
		return nil
	}}
}

// check refuses a header that a file of this many bytes, packed or not, cannot live up to.
func (h Header) check(valueSize int, bytes int64, packed bool) error {
	const longestSide, bestPacking = 1 << 20, 1100 // a little more than Deflate can do
	need := float64(h.Size[0]) * float64(h.Size[1]) * float64(h.Size[2]) * float64(h.Channels*valueSize)
	if packed {
		bytes *= bestPacking
	}
	switch {
	case min(h.Size[0], h.Size[1], h.Size[2], h.Channels) < 1 || max(h.Size[0], h.Size[1], h.Size[2]) > longestSide:
		return fmt.Errorf("its header is damaged: it gives a size of %d×%d×%d", h.Size[0], h.Size[1], h.Size[2])
	case h.Channels > MostChannels:
		return fmt.Errorf("it has %d channels or times, and up to %d can be used", h.Channels, MostChannels)
	case need > float64(bytes):
		return fmt.Errorf("it is cut short, or its header is wrong: the file is too small for a size of %d×%d×%d",
			h.Size[0], h.Size[1], h.Size[2])
	}
	return nil
}

// A number is how one value is stored.
type number struct {
	kind byte // 'u', 'i' or 'f'
	size int
}

// A body is the values that follow a header.
type body struct {
	number
	order        binary.ByteOrder
	interleaved  bool // the channels run fastest, and not slowest
	slope, shift float64
}

func (b body) stream(h Header, data io.Reader) Stream {
	return Stream{h, func(visit func(channel, z int, slice []float32)) error {
		together := 1
		if b.interleaved {
			together = h.Channels
		}
		slice := make([]float32, h.Size[0]*h.Size[1])
		raw := make([]byte, len(slice)*together*b.size)
		for k := range h.Size[2] * h.Channels / together {
			if _, err := io.ReadFull(data, raw); err != nil {
				return damage(err, fmt.Sprintf("at slice %d of %d", k%h.Size[2]+1, h.Size[2]))
			}
			for c := range together {
				b.decode(slice, raw[c*b.size:], together*b.size)
				visit(k/h.Size[2]+c, k%h.Size[2], slice)
			}
		}
		if _, err := io.CopyN(io.Discard, data, 1); err != nil && !errors.Is(err, io.EOF) { // gzip's checksum comes last
			return damage(err, "at its end")
		}
		return nil
	}}
}

func damage(err error, where string) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("it is cut short %s", where)
	}
	return fmt.Errorf("it is damaged %s (%w)", where, err)
}

func (b body) decode(dst []float32, raw []byte, step int) {
	if b.size <= 2 && b.kind != 'f' && (b.size == 1 || b.order == binary.LittleEndian) {
		b.decodeShort(dst, raw, step)
		return
	}
	little, unused := b.order == binary.LittleEndian, 64-8*b.size
	for i := range dst {
		var bits uint64
		for k, part := range raw[i*step:][:b.size] {
			if little {
				bits |= uint64(part) << (8 * k)
			} else {
				bits = bits<<8 | uint64(part)
			}
		}
		var value float64
		switch {
		case b.kind == 'u':
			value = float64(bits)
		case b.kind == 'i':
			value = float64(int64(bits<<unused) >> unused)
		case b.size == 4:
			value = float64(math.Float32frombits(uint32(bits)))
		default:
			value = math.Float64frombits(bits)
		}
		dst[i] = float32(value*b.slope + b.shift)
	}
}

// decodeShort is the quick way for what most scans hold.
func (b body) decodeShort(dst []float32, raw []byte, step int) {
	var sign int32
	if b.kind == 'i' {
		sign = 1 << (8*b.size - 1)
	}
	for i := 0; b.size == 1 && i < len(dst); i++ {
		dst[i] = float32((int32(raw[i*step]) ^ sign) - sign)
	}
	for i := 0; b.size == 2 && i < len(dst); i++ {
		dst[i] = float32((int32(binary.LittleEndian.Uint16(raw[i*step:])) ^ sign) - sign)
	}
	for i := 0; (b.slope != 1 || b.shift != 0) && i < len(dst); i++ {
		dst[i] = float32(float64(dst[i])*b.slope + b.shift)
	}
}

// narrowest returns the smallest kind of number that holds every value.
func (v *Volume) narrowest() number {
	var low, high float32
	for _, values := range v.Planes {
		for _, value := range values {
			if value != float32(int32(value)) {
				return number{'f', 4}
			}
			if value < low {
				low = value
			} else if value > high {
				high = value
			}
		}
	}
	switch {
	case low >= 0 && high <= math.MaxUint8:
		return number{'u', 1}
	case low >= math.MinInt16 && high <= math.MaxInt16:
		return number{'i', 2}
	case low >= 0 && high <= math.MaxUint16:
		return number{'u', 2}
	}
	return number{'f', 4}
}

// writeBody writes the values as little-endian numbers, channel after channel.
func (v *Volume) writeBody(w io.Writer, n number) error {
	if v.Bytes != nil {
		_, err := w.Write(v.Bytes)
		return err
	}
	var raw []byte
	for _, values := range v.Planes {
		for z, area := 0, v.Size[0]*v.Size[1]; z < v.Size[2]; z++ {
			raw = raw[:0]
			for _, value := range values[z*area:][:area] {
				switch n.size {
				case 1:
					raw = append(raw, uint8(value))
				case 2:
					raw = binary.LittleEndian.AppendUint16(raw, uint16(int32(value)))
				default:
					raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(value))
				}
			}
			if _, err := w.Write(raw); err != nil {
				return err
			}
		}
	}
	return nil
}
