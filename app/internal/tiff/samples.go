package tiff

import (
	"encoding/binary"
	"math"

	"scribblecut/internal/plane"
)

// Predictors.
const (
	differenced   = 2
	floatShuffled = 3
)

// unpack turns one stored row into numbers, undoing any predictor.
func (l *layout) unpack(row []byte, out []float32) {
	stride, predictor, size := l.samples/l.planes, l.first(tagPredictor, 1), l.bits/8
	if predictor == floatShuffled {
		for k := stride; k < len(row); k++ {
			row[k] += row[k-stride]
		}
	}
	if l.bits == 8 && l.format == unsigned && predictor != floatShuffled {
		unpackBytes(row, out, stride, predictor == differenced)
		return
	}
	var previous [MostChannels]uint64
	for k := range out {
		var raw uint64
		switch {
		case predictor == floatShuffled:
			for b := range size {
				raw = raw<<8 | uint64(row[b*len(out)+k])
			}
		case l.bits == 8, l.bits == 16, l.bits == 32, l.bits == 64:
			raw = l.number(row[k*size:][:size])
		default:
			var window [8]byte
			copy(window[:], row[k*l.bits/8:])
			raw = binary.BigEndian.Uint64(window[:]) << (k * l.bits % 8) >> (64 - l.bits)
		}
		if predictor == differenced {
			raw = (raw + previous[k%stride]) << (64 - l.bits) >> (64 - l.bits)
			previous[k%stride] = raw
		}
		out[k] = l.value(raw)
	}
}

// unpackBytes is the quick way for the samples that most large images have.
func unpackBytes(row []byte, out []float32, stride int, differences bool) {
	if !differences {
		for k, value := range row[:len(out)] {
			out[k] = float32(value)
		}
		return
	}
	for first := range stride {
		var value byte
		for k := first; k < len(out); k += stride {
			value += row[k]
			out[k] = float32(value)
		}
	}
}

func (l *layout) value(raw uint64) float32 {
	switch {
	case l.format == unsigned:
		return float32(raw)
	case l.format == signed:
		return float32(int64(raw<<(64-l.bits)) >> (64 - l.bits))
	case l.bits == 64:
		return float32(math.Float64frombits(raw))
	case l.bits == 32:
		return math.Float32frombits(uint32(raw))
	case raw&0x7c00 == 0x7c00:
		return float32(math.NaN())
	}
	return plane.Half(uint16(raw))
}
