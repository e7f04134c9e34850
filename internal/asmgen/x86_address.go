package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A grid's planes are interleaved, and so are its shape tables. So its index registers hold addresses in the first
// of them, and the others lie at fixed distances. The planes of a plain list lie anywhere, and its registers count values.
const firstPlane, firstTable = "W", "Right"

// The planes are fetched early by so many tiles, or chunks of a plain list.
// The processor follows neither the scattered tiles along a boundary nor the many streams of Potts by itself.
const tilesAhead, chunksAhead = 1, 4

func fieldOf(from reg.Register, r record, name string) operand.Mem {
	return operand.Mem{Base: from, Disp: r.offset(name)}
}

func (x *x86) argument(name string) operand.Mem { return fieldOf(x.arguments, x.args, name) }

// overList emits the loop over a plain list of chunks.
func (x *x86) overList(chunk, left reg.Register) {
	pixel := x.index[atPixel]
	x.Label("chunk")
	x.MOVLQSX(fieldOf(chunk, x.chunk, "At"), pixel)
	x.MOVLQSX(fieldOf(chunk, x.chunk, "Shape"), x.index[atShape])
	x.lookAhead(chunk, left, chunksAhead, x.chunk.size)
	x.MOVLQSX(fieldOf(x.ahead, x.chunk, "At"), x.ahead)
	x.SUBQ(pixel, x.ahead)
	x.body(nil)
	x.ADDQ(operand.U8(x.chunk.size), chunk)
	x.DECQ(left)
	x.JNZ(operand.LabelRef("chunk"))
}

// lookAhead points to the entry that is fetched, which near the end of the list is this one.
func (x *x86) lookAhead(entry reg.Register, left operand.Op, by, size int) {
	x.LEAQ(operand.Mem{Base: entry, Disp: by * size}, x.ahead)
	x.CMPQ(left, operand.U8(by))
	x.CMOVQLE(entry, x.ahead)
}

// overTiles emits the loops over some tiles and their chunks. What only the loops need is kept in memory, to leave registers for the links.
func (x *x86) overTiles(tile, count reg.Register) {
	left, end, chunk := x.AllocLocal(wordSize), x.AllocLocal(wordSize), x.GP64()
	x.MOVQ(count, left)
	x.Label("tile")
	x.lookAhead(tile, left, tilesAhead, x.tile.size)
	x.MOVQ(fieldOf(x.ahead, x.tile, "At"), x.ahead)
	x.SUBQ(fieldOf(tile, x.tile, "At"), x.ahead)
	x.findChunks(tile, chunk, end)
	x.steps = map[link]reg.Register{}
	for _, l := range x.links() {
		x.steps[l] = x.GP64()
		if l.axis == 0 { // along x, all of a tile's chunks have the same
			x.MOVQ(operand.Mem{Base: tile, Disp: l.in(x.tile, "")}, x.steps[l])
		}
	}

	x.Label("chunk")
	x.aim(tile, chunk)
	x.body(func() operand.Mem {
		sums := x.GP64()
		x.locate(sums, fieldOf(tile, x.tile, "Sums"), fieldOf(chunk, x.chunk, "Number"), "Sums", wordShift)
		return operand.Mem{Base: sums}
	})
	x.ADDQ(operand.U8(x.chunk.size), chunk)
	x.CMPQ(chunk, end)
	x.JB(operand.LabelRef("chunk"))
	x.ADDQ(operand.U8(x.tile.size), tile)
	x.DECQ(left)
	x.JNZ(operand.LabelRef("tile"))
}

// findChunks is kernel.Args.chunksOf.
func (x *x86) findChunks(tile, first reg.Register, end operand.Mem) {
	from, to, zero := x.Load(x.Param("from"), first), x.Load(x.Param("to"), x.GP64()), x.GP64()
	x.XORQ(zero, zero)
	x.SUBQ(fieldOf(tile, x.tile, "Layer"), from)
	x.CMOVQLT(zero, from)
	x.SUBQ(fieldOf(tile, x.tile, "Layer"), to)
	x.CMPQ(to, x.argument("Layers"))
	x.CMOVQGT(x.argument("Layers"), to)
	for _, layer := range []reg.Register{from, to} {
		x.IMULQ(fieldOf(tile, x.tile, "Rows"), layer)
		x.ADDQ(fieldOf(tile, x.tile, "Chunks"), layer)
		x.IMUL3Q(operand.U32(x.chunk.size), layer, layer)
		x.ADDQ(x.argument("Chunks"), layer)
	}
	x.MOVQ(to, end)
}

// locate sets dst to the address of an array's element, whose index is a tile's part and a chunk's.
func (x *x86) locate(dst reg.Register, ofTile, ofChunk operand.Mem, array string, shift uint8) {
	x.MOVQ(ofTile, dst)
	x.ADDQ(ofChunk, dst)
	x.SHLQ(operand.U8(shift), dst)
	x.ADDQ(x.argument(array), dst)
}

// aim sets the index registers and the links to a chunk of a tile.
func (x *x86) aim(tile, chunk reg.Register) {
	x.locate(x.index[atPixel], fieldOf(tile, x.tile, "At"), fieldOf(chunk, x.chunk, "At"), firstPlane, floatShift)
	if x.indexes(atShape) {
		x.locate(x.index[atShape], fieldOf(tile, x.tile, "Shape"), fieldOf(chunk, x.chunk, "Shape"), firstTable, floatShift)
	}
	for _, l := range x.links() {
		if l.axis > 0 {
			x.MOVQ(operand.Mem{Base: tile, Disp: l.in(x.tile, "")}, x.steps[l])
			x.ANDQ(operand.Mem{Base: chunk, Disp: l.in(x.chunk, "Mask")}, x.steps[l])
			x.ADDQ(operand.Mem{Base: chunk, Disp: l.in(x.chunk, "")}, x.steps[l])
		}
	}
}

// nextLabel moves on to the next label's planes.
func (x *x86) nextLabel() {
	stride := x.GP64()
	x.MOVQ(x.argument("Plane"), stride)
	x.LEAQ(operand.Mem{Base: x.index[atLabel], Index: stride, Scale: floatSize}, x.index[atLabel])
}

// address is that of a lane of this chunk.
func (x *x86) address(in instruction, lane int) operand.Mem {
	if x.isGrid() {
		return operand.Mem{Base: x.index[in.at.base], Disp: floatSize * (x.planesBefore(in)*chunkLanes + lane)}
	}
	plane := x.GP64()
	x.MOVQ(x.argument(in.field.name), plane)
	return operand.Mem{Base: plane, Index: x.index[in.at.base], Scale: floatSize, Disp: floatSize * lane}
}

// planesBefore counts the planes or shape tables before an instruction's.
func (x *x86) planesBefore(in instruction) int {
	if in.at.base == atShape {
		return (in.field.offset - x.args.offset(firstTable)) / sliceSize
	}
	planes := (in.field.offset - x.args.offset(firstPlane)) / sliceSize
	for _, name := range x.absent {
		if x.args.offset(name) < in.field.offset {
			planes--
		}
	}
	return planes
}

// neighbour is the address of a lane of the chunk that an instruction's neighbour is in.
func (x *x86) neighbour(in instruction, lane int) operand.Mem {
	return x.address(in, lane).Idx(x.steps[in.at.link()], floatSize)
}

// fetch asks once for each plane of a chunk. Its neighbours are fetched in their own turn.
func (x *x86) fetch(in instruction, from operand.Mem) {
	if in.at.base == atShape || x.fetched[in.field] {
		return
	}
	x.fetched[in.field] = true
	if x.isGrid() {
		x.PREFETCHT0(from.Idx(x.ahead, floatSize))
		return
	}
	start := x.GP64()
	x.LEAQ(operand.Mem{Base: from.Base, Index: x.ahead, Scale: floatSize}, start)
	x.PREFETCHT0(operand.Mem{Base: start, Index: from.Index, Scale: floatSize})
}
