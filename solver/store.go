package solver

import (
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/solver/internal/kernel"
)

// A line is one plane of one chunk, which is a cache line.
type line = [kernel.Lanes]float32

// Slot 0 is all zeros, and stands for what is beyond the grid or not yet known. Each label then has
// one with its u and no flow, which all of its proven tiles share. The slots after those are the held tiles'.
const blankSlot = 0

func labelSlot(label uint8) int32 { return 1 + int32(label) }

// A store holds the floats of all grids' held tiles, packed together in slots. A slot has the tile's chunks in row order, and
// each chunk has all of its planes together.
type store struct {
	values      []float32
	planes      int  // in a chunk
	labelPlanes int  // those of them that each label has
	slotLines   int  // odd, so that the same row of many tiles does not compete for the same cache sets
	used        int  // slots
	splitting   bool // there are planes for rPDRQ
	moves       int  // counts the changes of slots, each of which outdates the tile lists

	users      []*grid
	listMemory [3]listMemory
	sumMemory  []kernel.Sums
}

func (t *tiling) emptyStore(labels int, splitting bool) *store {
	labelPlanes := t.planesOfLabel(splitting)
	planes := sharedPlanes + fieldCount(labels)*labelPlanes
	return &store{planes: planes, labelPlanes: labelPlanes, slotLines: planes*t.tileChunks() | 1, splitting: splitting}
}

// valuesFor counts a line of padding before and after the slots, which the kernels may read.
func (s *store) valuesFor(slots int) int { return (slots*s.slotLines + 2) * kernel.Lanes }

// from is the values from the start of a line on.
func (s *store) from(slot int32, chunk, plane int) []float32 {
	return s.values[(1+int(slot)*s.slotLines+chunk*s.planes+plane)*kernel.Lanes:]
}

func (s *store) line(slot int32, chunk, plane int) *line { return (*line)(s.from(slot, chunk, plane)) }

func (s *store) slot(slot int32) []float32 {
	return s.values[(1+int(slot)*s.slotLines)*kernel.Lanes:][:s.slotLines*kernel.Lanes]
}

// copyLine goes through a variable, which lets the compiler do it without a call.
func copyLine(dst, src *line) {
	values := *src
	*dst = values
}

// read gathers one plane of a tile.
func (s *store) read(dst []float32, slot int32, plane int) {
	for chunk := range len(dst) / kernel.Lanes {
		copyLine((*line)(dst[chunk*kernel.Lanes:]), s.line(slot, chunk, plane))
	}
}

// write is the reverse of read.
func (s *store) write(slot int32, plane int, values []float32) {
	for chunk := range len(values) / kernel.Lanes {
		copyLine(s.line(slot, chunk, plane), (*line)(values[chunk*kernel.Lanes:]))
	}
}

// mostSpare is the room, in lines, beyond which a store grows by a quarter and is no longer doubled.
// Spare room is not touched, but the garbage collector counts it.
const mostSpare = 4 << 20

// reserve makes room for so many more tiles.
func (g *grid) reserve(tiles int) {
	slots := max(g.used, 1+g.labels) + tiles
	if g.valuesFor(slots) <= len(g.values) {
		return
	}
	most := 1 + g.labels
	for _, user := range g.users {
		most += user.tileCount()
	}
	old := g.values
	g.values = plane.Reserve(g.valuesFor(max(min(slots+min(slots, max(mostSpare/g.slotLines, slots/4)), most), slots)))
	g.pointUsers()
	if old == nil {
		plane.Touch(g.values[:g.valuesFor(slots)], g.threads)
		g.writeSharedSlots()
		return
	}
	const piece = 8 << 20 // each is given back once it is copied, so that the two together take little more than one
	end := g.valuesFor(g.used)
	parallel.Each((end+piece-1)/piece, g.threads, func(k int) {
		part := old[k*piece : min((k+1)*piece, end)]
		copy(g.values[k*piece:], part)
		plane.Release(part)
	})
}

// freeSlots lets go of all held tiles. A large store also gives its memory back, since the next solve may need far less.
func (g *grid) freeSlots() {
	shared := min(g.used, 1+g.labels)
	if g.used*g.slotLines > mostSpare {
		plane.Release(g.values[g.valuesFor(shared):])
	}
	g.used = shared
}

func (g *grid) writeSharedSlots() {
	g.used = 1 + g.labels
	clear(g.values[:g.valuesFor(g.used)])
	var ones line
	for lane := range ones {
		ones[lane] = 1
	}
	for label := range g.Labels {
		for chunk := range g.tileChunks() {
			*g.line(labelSlot(uint8(label)), chunk, g.fieldPlane(label)) = ones
		}
	}
}

// addSplittingPlanes moves every chunk into a store that has rPDRQ's planes too.
func (g *grid) addSplittingPlanes() {
	old := *g.store
	layout := g.emptyStore(g.labels, true)
	g.planes, g.labelPlanes, g.slotLines, g.splitting = layout.planes, layout.labelPlanes, layout.slotLines, true
	g.values = plane.Reserve(g.valuesFor(len(old.values) / (old.slotLines * kernel.Lanes)))
	parallel.Rows(g.used, g.threads, func(from, to int) {
		for slot := int32(from); slot < int32(to); slot++ {
			clear(g.slot(slot))
			for chunk := range g.tileChunks() {
				copy(g.from(slot, chunk, 0), old.from(slot, chunk, 0)[:sharedPlanes*kernel.Lanes])
				for label := range g.Labels {
					copy(g.from(slot, chunk, g.fieldPlane(label)), old.from(slot, chunk, old.fieldPlane(label))[:old.labelPlanes*kernel.Lanes])
				}
			}
		}
	})
	plane.Release(old.values)
	g.pointUsers()
	for _, user := range g.users {
		user.buildChunks()
	}
	g.moves++
}

func (s *store) pointUsers() {
	for _, g := range s.users {
		g.pointKernels()
	}
}
