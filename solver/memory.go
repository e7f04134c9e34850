package solver

import (
	"unsafe"

	"scribblecut/solver/internal/kernel"
)

// Memory estimates the most bytes that a Solver needs for a problem of this size, not
// counting the Problem itself. It takes far fewer where the costs leave no doubt about most pixels.
func Memory(width, height, labels int, params Params) int64 {
	return Volume{Problem: Problem{Width: width, Height: height, Labels: labels}}.Memory(params)
}

// Memory is the function of that name for a volume, of which it needs only the sizes and the spacing.
func (v Volume) Memory(params Params) (bytes int64) {
	t := tilingOf(layoutOf(v.shape()))
	ownCopy := 4 * int64(v.Labels+1) * int64(t.cells())
	return ownCopy + t.memoryFor(t.tileCount(), v.Labels, params)
}

// memoryFor estimates the bytes of all grids, when so many of the full-size one's tiles are held.
func (t *tiling) memoryFor(tiles, labels int, params Params) int64 {
	const bytesForAnyTile, lists = 48, 4 // with their sums and their spare room
	slot := t.emptyStore(labels, params.Method == RPDRQ)
	perTile := 4*kernel.Lanes*slot.slotLines + lists*int(unsafe.Sizeof(kernel.Tile{}))
	bytes := float64(tiles)*float64(perTile) + bytesForAnyTile*float64(t.numbers())
	sent := 4 * (1 + t.axes()) * fieldCount(labels) * t.tileCells()
	for l := t.layout; !params.Plain && l.cells() > coarsestCells; {
		l = l.coarser()
		bytes += float64(tiles) * float64(l.cells()) / float64(t.cells()) * float64(perTile+sent)
	}
	return int64(bytes)
}
