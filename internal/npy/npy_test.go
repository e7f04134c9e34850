package npy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"testing"

	"scribblecut/internal/fixture"
)

func file(descr, fortran, shape string, order binary.ByteOrder, values any) []byte {
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr, fortran, shape)
	data, _ := binary.Append(append([]byte(Magic+"\x01\x00"), append([]byte{byte(len(text)), 0}, text...)...), order, values)
	return data
}

func TestEveryLayoutGivesTheSameArray(t *testing.T) {
	want := Array{[]int{2, 1, 3}, []float32{1, 2, 3, 4, 5, 6}}
	var written bytes.Buffer
	fixture.Check(t, Encode(&written, want))
	for name, data := range map[string][]byte{
		"written":            written.Bytes(),
		"big-endian":         file(">f4", "False", "2, 1, 3", binary.BigEndian, want.Values),
		"float64":            file("<f8", "False", "2, 1, 3", binary.LittleEndian, []float64{1, 2, 3, 4, 5, 6}),
		"Fortran big-endian": file(">f8", "True", "2, 1, 3", binary.BigEndian, []float64{1, 4, 2, 5, 3, 6}),
	} {
		if got, err := Decode(data); err != nil || !slices.Equal(got.Shape, want.Shape) || !slices.Equal(got.Values, want.Values) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, data := range map[string][]byte{
		"float32 or float64": file("<i4", "False", "2,", binary.LittleEndian, []int32{1, 2}),
		"cut short":          file("<f4", "False", "4611686018427387904, 4", binary.LittleEndian, []float32{1}),
		"empty":              file("<f4", "False", "0, 3", binary.LittleEndian, []float32{}),
		".npz":               []byte("PK\x03\x04"),
		"not a .npy":         nil,
	} {
		_, err := Decode(data)
		fixture.Refused(t, err, want)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(file("<f4", "True", "2, 2", binary.LittleEndian, []float32{1, 2, 3, 4}))
	f.Fuzz(func(t *testing.T, data []byte) {
		a, err := Decode(data)
		count := 1
		for _, n := range a.Shape {
			count *= n
		}
		if err == nil && count != len(a.Values) {
			t.Fatalf("%d values for the shape %v", len(a.Values), a.Shape)
		}
	})
}
