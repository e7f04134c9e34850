package document

import (
	"encoding/binary"

	"scribblecut/internal/ndimage"
)

// Runs lists the marked pixels in row order.
func (s *Scribbles) Runs() []ndimage.LabelRun {
	const usualRuns = tileSide / 2 // in a tile that has any
	painted := 0
	for _, t := range s.tiles {
		if t != nil {
			painted++
		}
	}
	if painted == 0 {
		return nil
	}

	runs := make([]ndimage.LabelRun, 0, painted*usualRuns)
	var columns []int
	for first := 0; first < len(s.tiles); first += s.columns {
		band, top := s.tiles[first:][:s.columns], first/s.columns*tileSide
		columns = columns[:0]
		for column, t := range band {
			if t != nil {
				columns = append(columns, column)
			}
		}
		for y := range tileSide {
			for _, column := range columns {
				runs = appendRuns(runs, band[column][y*tileSide:][:tileSide], column*tileSide, top+y)
			}
		}
	}
	return runs
}

// appendRuns adds those of a part of row y that starts at left. The first may continue the last.
func appendRuns(runs []ndimage.LabelRun, row []uint8, left, y int) []ndimage.LabelRun {
	for x := 0; x < len(row); {
		run := ndimage.LabelRun{Y: y, From: left + x, Label: row[x]}
		x += RunLength(row[x:], run.Label)
		run.To = left + x
		last := len(runs) - 1
		switch {
		case run.Label == 0:
		case last >= 0 && runs[last].Y == y && runs[last].To == run.From && runs[last].Label == run.Label:
			runs[last].To = run.To
		default:
			runs = append(runs, run)
		}
	}
	return runs
}

// RunLength counts the labels at the start that are id.
func RunLength(labels []uint8, id uint8) int {
	const word, everyByte = 8, 0x0101010101010101
	n, same := 0, uint64(id)*everyByte
	for n+word <= len(labels) && binary.LittleEndian.Uint64(labels[n:]) == same {
		n += word
	}
	for n < len(labels) && labels[n] == id {
		n++
	}
	return n
}
