package volume

import (
	"bytes"
	"fmt"
	"io"

	"scribblecut/internal/npy"
	"scribblecut/internal/safefile"
)

// IsArray reports whether a file starts as NumPy's do.
func IsArray(head []byte) bool { return bytes.HasPrefix(head, []byte(npy.Magic)) }

// OpenArray takes the axes for z, y and x, after one for channels if there are four.
func OpenArray(content safefile.Content) (Stream, error) {
	shape, err := npy.ReadShape(content)
	if err != nil {
		return Stream{}, err
	}
	if len(shape) < 2 || len(shape) > 4 {
		return Stream{}, fmt.Errorf("its shape is %v; a volume is (z, y, x), or (channels, z, y, x)", shape)
	}
	shape = append([]int{1, 1}[:4-len(shape)], shape...)
	h := Header{Size: [3]int{shape[3], shape[2], shape[1]}, Channels: shape[0]}
	return Stream{h, func(visit func(channel, z int, slice []float32)) error {
		array, err := npy.ReadNumbers(content)
		for k, area := 0, shape[2]*shape[3]; err == nil && k < shape[0]*shape[1]; k++ {
			visit(k/shape[1], k%shape[1], array.Values[k*area:][:area])
		}
		return err
	}}, h.check(1, content.Size(), false)
}

// WriteArray writes a volume of one channel. One of a single slice has two axes.
func (v *Volume) WriteArray(w io.Writer) error {
	n, shape := v.narrowest(), []int{v.Size[2], v.Size[1], v.Size[0]}
	if v.Size[2] == 1 {
		shape = shape[1:]
	}
	if _, err := w.Write(npy.Header(fmt.Sprintf("%c%d", n.kind, n.size), shape)); err != nil {
		return err
	}
	return v.writeBody(w, n)
}
