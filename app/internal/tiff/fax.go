package tiff

import (
	"bytes"
	"io"
	"math/bits"
	"sort"

	"golang.org/x/image/ccitt"
)

// fromModifiedHuffman decodes compression 2: the rows of a Group 3 fax, each
// starting on a byte and with no code between them. Package ccitt wants those
// codes and does not tell where a row ends, so each row gets one, and its length
// is the least that decodes.
func (l *layout) fromModifiedHuffman(stored []byte, rows int, order ccitt.Order) (io.Reader, error) {
	startOfRow := []byte{0x00, 0x10}
	if order == ccitt.LSB {
		startOfRow[1] = bits.Reverse8(startOfRow[1])
	}
	row, options := make([]byte, l.rowBytes()), &ccitt.Options{Align: true, Invert: true}
	decodes := func(length int) bool {
		source := io.MultiReader(bytes.NewReader(startOfRow), bytes.NewReader(stored[:length]))
		_, err := io.ReadFull(ccitt.NewReader(source, order, ccitt.Group3, l.blockWidth, 1, options), row)
		return err == nil
	}

	var out bytes.Buffer
	for range rows {
		longest := min(len(stored), l.blockWidth+8) // no pixel takes a byte
		length := sort.Search(longest+1, decodes)
		if length > longest || !decodes(length) {
			return nil, errCutShort
		}
		out.Write(row)
		stored = stored[length:]
	}
	return &out, nil
}
