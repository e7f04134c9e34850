package volume

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"io"
)

// A volume that was cropped, or gathered from many files, is kept as NIfTI. What its header has no place for goes into a comment.
const extensionMark = "scribblecut:"

type extension struct {
	Corner   [3]int  `json:"corner"`
	Whole    [3]int  `json:"whole"`
	Plain    bool    `json:"plain,omitempty"`
	NoUnit   bool    `json:"no_unit,omitempty"`
	Assumed  bool    `json:"unit_assumed,omitempty"`
	NoLength [3]bool `json:"no_length"`
}

// WriteWhole is WriteNIfTI with all that is known, and unknown, of the geometry.
func (v *Volume) WriteWhole(w io.Writer) error {
	const commentCode, alignment, headSize = 6, 16, 8
	e := extension{Corner: v.Corner, Whole: v.Whole, Plain: v.Plain, NoUnit: v.Micrometres == 0, Assumed: v.UnitAssumed}
	for axis, length := range v.Spacing {
		e.NoLength[axis] = length == 0
	}
	text, _ := json.Marshal(e) // numbers always can be
	text = append([]byte(extensionMark), text...)
	size := (headSize + len(text) + alignment - 1) / alignment * alignment

	data := binary.LittleEndian.AppendUint32([]byte{1, 0, 0, 0}, uint32(size))
	data = append(binary.LittleEndian.AppendUint32(data, commentCode), text...)
	return v.writeNIfTI(w, append(data, make([]byte, extensionFlags+size-len(data))...))
}

func (h *Header) takeExtension(data []byte) {
	var e extension
	_, text, found := bytes.Cut(data, []byte(extensionMark))
	if !found || json.NewDecoder(bytes.NewReader(text)).Decode(&e) != nil {
		return
	}
	h.Corner, h.Whole, h.Plain, h.UnitAssumed = e.Corner, e.Whole, e.Plain, e.Assumed
	if e.NoUnit {
		h.Micrometres = 0
	}
	for axis, unknown := range e.NoLength {
		if unknown {
			h.Spacing[axis] = 0
		}
	}
}
