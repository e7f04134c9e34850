package volume

import (
	"encoding/binary"
	"slices"
)

// This is lossless JPEG with Huffman coding: ITU-T T.81, annex H.

const (
	markerFrame    = 0xc3
	markerHuffman  = 0xc4
	markerScan     = 0xda
	markerInterval = 0xdd
	longestCode    = 16
)

// A huffmanTable is canonical: the codes of each length follow those of the one before.
type huffmanTable struct{ counts, symbols []byte }

type losslessDecoder struct {
	data          []byte // what is left
	bits, held    uint32
	failed        bool
	tables        [4]huffmanTable
	components    []byte // their IDs
	precision     int
	restartEvery  int // pixels, or 0
	width, height int
	values        []uint32
}

// decodeLossless returns a plane for each sample.
func decodeLossless(packed []byte, width, height, samples int) ([]uint32, error) {
	if len(packed) < 2 || width*height*samples > 8*len(packed) { // each value takes at least a bit
		return nil, errDamagedPixels
	}
	d := &losslessDecoder{data: packed[2:], width: width, height: height, values: make([]uint32, width*height*samples)}
	for decoded := 0; decoded < samples && !d.failed; {
		marker, body := d.segment()
		switch {
		case marker == markerFrame:
			d.readFrame(body, samples)
		case marker == markerHuffman:
			d.readTables(body)
		case marker == markerInterval && len(body) == 2:
			d.restartEvery = int(binary.BigEndian.Uint16(body))
		case marker == markerScan:
			decoded += d.readScan(body)
		}
	}
	if d.failed {
		return nil, errDamagedPixels
	}
	return d.values, nil
}

// nextMarker passes over any padding.
func (d *losslessDecoder) nextMarker() byte {
	for len(d.data) >= 2 && (d.data[0] != 0xff || d.data[1] == 0xff || d.data[1] == 0) {
		d.data = d.data[1:]
	}
	if len(d.data) < 2 {
		d.failed = true
		return 0
	}
	marker := d.data[1]
	d.data, d.held = d.data[2:], 0
	return marker
}

func (d *losslessDecoder) segment() (marker byte, body []byte) {
	marker = d.nextMarker()
	if len(d.data) < 2 || int(binary.BigEndian.Uint16(d.data)) > len(d.data) || binary.BigEndian.Uint16(d.data) < 2 {
		d.failed = true
		return 0, nil
	}
	length := binary.BigEndian.Uint16(d.data)
	body, d.data = d.data[2:length], d.data[length:]
	return marker, body
}

func (d *losslessDecoder) readFrame(body []byte, samples int) {
	const headSize, entrySize, fullSampling = 6, 3, 0x11
	if len(body) != headSize+entrySize*samples || int(binary.BigEndian.Uint16(body[1:])) != d.height ||
		int(binary.BigEndian.Uint16(body[3:])) != d.width {
		d.failed = true
		return
	}
	d.precision, d.components = int(body[0]), nil
	for entry := range slices.Chunk(body[headSize:], entrySize) {
		d.components = append(d.components, entry[0])
		d.failed = d.failed || samples > 1 && entry[1] != fullSampling
	}
}

func (d *losslessDecoder) readTables(body []byte) {
	for len(body) > longestCode {
		table, total := huffmanTable{counts: body[1:][:longestCode]}, 0
		for _, count := range table.counts {
			total += int(count)
		}
		rest := body[1+longestCode:]
		if total > len(rest) {
			d.failed = true
			return
		}
		table.symbols = rest[:total]
		d.tables[body[0]%4], body = table, rest[total:]
	}
}

// readScan returns how many components it has decoded.
func (d *losslessDecoder) readScan(body []byte) int {
	const tailSize = 3
	if len(body) < 1+2+tailSize || len(body) != 1+2*int(body[0])+tailSize {
		d.failed = true
		return 0
	}
	predictor, shift, area := body[len(body)-tailSize], int(body[len(body)-1]%16), d.width*d.height
	var planes [][]uint32
	var tables []huffmanTable
	for entry := range slices.Chunk(body[1:len(body)-tailSize], 2) {
		component := slices.Index(d.components, entry[0])
		if component < 0 || d.precision <= shift || d.precision > longestCode {
			d.failed = true
			return 0
		}
		planes, tables = append(planes, d.values[component*area:][:area]), append(tables, d.tables[entry[1]>>4%4])
	}

	for i, start := 0, 0; i < area && !d.failed; i++ {
		if d.restartEvery > 0 && i == start+d.restartEvery {
			d.nextMarker()
			start = i
		}
		for k, values := range planes {
			predicted := int32(1) << (d.precision - shift - 1)
			switch {
			case i == start:
			case i < start+d.width:
				predicted = int32(values[i-1] >> shift)
			case i%d.width == 0:
				predicted = int32(values[i-d.width] >> shift)
			default:
				predicted = predict(predictor, int32(values[i-1]>>shift), int32(values[i-d.width]>>shift), int32(values[i-d.width-1]>>shift))
			}
			values[i] = uint32(uint16(predicted+d.difference(tables[k]))) << shift
		}
	}
	return len(planes)
}

// predict is table H.1.
func predict(predictor byte, left, above, diagonal int32) int32 {
	return [...]int32{
		0, left, above, diagonal, left + above - diagonal, left + (above-diagonal)>>1, above + (left-diagonal)>>1, (left + above) >> 1,
	}[predictor%8]
}

// bit skips the zero that follows each 0xff.
func (d *losslessDecoder) bit() int32 {
	if d.held == 0 {
		if len(d.data) == 0 || d.data[0] == 0xff && (len(d.data) < 2 || d.data[1] != 0) {
			d.failed = true
			return 0
		}
		d.bits, d.held, d.data = uint32(d.data[0]), 8, d.data[1+int(d.data[0])/0xff:]
	}
	d.held--
	return int32(d.bits >> d.held & 1)
}

// difference reads the code of a length, and then a signed number of so many bits.
func (d *losslessDecoder) difference(table huffmanTable) int32 {
	code, first, passed := int32(0), int32(0), int32(0)
	for _, count := range table.counts {
		code = 2*code + d.bit()
		if code-first < int32(count) {
			return d.signed(int(table.symbols[passed+code-first]))
		}
		first, passed = 2*(first+int32(count)), passed+int32(count)
	}
	d.failed = true
	return 0
}

func (d *losslessDecoder) signed(length int) (value int32) {
	if length >= longestCode {
		return 1 << (longestCode - 1)
	}
	for range length {
		value = 2*value + d.bit()
	}
	if length > 0 && value < 1<<(length-1) {
		value -= 1<<length - 1
	}
	return value
}
