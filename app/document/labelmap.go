package document

import "slices"

// A LabelMap gives every pixel of a page a label. It is run-length coded, so
// that every page of a stack can keep one, and it never changes.
type LabelMap struct {
	labels  []uint8 // of each run
	lengths []int32
	pixels  int
}

// NewLabelMap codes labels that are in row order.
func NewLabelMap(labels []uint8) *LabelMap {
	m := &LabelMap{pixels: len(labels)}
	for len(labels) > 0 {
		length := RunLength(labels, labels[0])
		m.labels = append(m.labels, labels[0])
		m.lengths = append(m.lengths, int32(length))
		labels = labels[length:]
	}
	return m
}

// Dense returns every pixel's label in row order.
func (m *LabelMap) Dense() []uint8 {
	dense := make([]uint8, m.pixels)
	rest := dense
	for k, length := range m.lengths {
		run := rest[:length]
		run[0] = m.labels[k]
		for filled := 1; filled < len(run); filled *= 2 {
			copy(run[filled:], run[:filled])
		}
		rest = rest[length:]
	}
	return dense
}

// Used lists the labels that occur, in rising order.
func (m *LabelMap) Used() []uint8 { return slices.Compact(slices.Sorted(slices.Values(m.labels))) }

// Equal reports whether two maps agree at every pixel.
func (m *LabelMap) Equal(other *LabelMap) bool {
	return slices.Equal(m.labels, other.labels) && slices.Equal(m.lengths, other.lengths)
}

func (m *LabelMap) renumbered(table [256]uint8) *LabelMap {
	labels := make([]uint8, len(m.labels))
	for k, id := range m.labels {
		labels[k] = table[id]
	}
	return &LabelMap{labels, m.lengths, m.pixels}
}
