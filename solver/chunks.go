package solver

import "scribblecut/solver/internal/kernel"

// The kernels learn from a table where each chunk lies in its tile, and where its neighbours do.
// Tiles differ in that only by whether they are first, last or neither along y and z.

// chunksOf returns where a tile's chunks are in the table, and how many each of its layers has.
func (g *grid) chunksOf(at [3]int) (first, rows int) {
	first = (place(at[2], g.count[2])*places + place(at[1], g.count[1])) * g.tileChunks()
	if g.volume {
		return first, min(g.tile[1], g.height-at[1]*g.tile[1])
	}
	return first, 1
}

// buildChunks makes the table for the store's present layout.
func (g *grid) buildChunks() {
	kinds := places
	if g.count[2] > 1 {
		kinds *= places
	}
	g.Chunks = make([]kernel.Chunk, kinds*g.tileChunks())
	for _, z := range examples(g.count[2]) {
		for _, y := range examples(g.count[1]) {
			at := [3]int{0, y, z}
			first, _ := g.chunksOf(at)
			inside := g.inside(at)
			for k := range inside[1] * inside[2] {
				g.Chunks[first+k] = g.describeChunk(at, [3]int{0, k % inside[1], k / inside[1]})
				g.Chunks[first+k].Number = k
			}
		}
	}
}

func (g *grid) describeChunk(tile, within [3]int) kernel.Chunk {
	const ones = -1
	inside, size := g.inside(tile), g.planes*kernel.Lanes
	c := kernel.Chunk{Shape: g.rowShape(tile[1]*g.tile[1]+within[1], tile[2]*g.tile[2]+within[2])}
	for axis, step := 1, size; axis < len(within); axis, step = axis+1, step*g.tile[1] {
		c.At += within[axis] * step
		c.Next[axis], c.Prev[axis] = step, -step
		if within[axis] == inside[axis]-1 {
			c.Next[axis], c.NextMask[axis] = -within[axis]*step, ones
		}
		if within[axis] == 0 {
			c.Prev[axis], c.PrevMask[axis] = (g.tile[axis]-1)*step, ones
		}
	}
	return c
}
