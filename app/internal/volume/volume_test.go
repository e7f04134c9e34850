package volume

import (
	"encoding/binary"
	"slices"
	"testing"
)

func TestShortNumbersKeepTheirSignOrderAndScale(t *testing.T) {
	raw := []byte{0xff, 0x80, 0x01, 0x7f}
	for _, c := range []struct {
		body
		want []float32
	}{
		{body{number: number{'u', 1}, slope: 1}, []float32{255, 128, 1, 127}},
		{body{number: number{'i', 1}, slope: 2, shift: 1}, []float32{-1, -255, 3, 255}},
		{body{number: number{'u', 2}, order: binary.LittleEndian, slope: 1}, []float32{33023, 32513}},
		{body{number: number{'i', 2}, order: binary.LittleEndian, slope: 1, shift: -1}, []float32{-32514, 32512}},
		{body{number: number{'i', 2}, order: binary.BigEndian, slope: 1}, []float32{-128, 383}},
	} {
		got := make([]float32, len(c.want))
		c.decode(got, raw, c.size)
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v gives %v", c, got)
		}
	}
}
