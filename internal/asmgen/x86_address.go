package main

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lookAhead is by how many chunks the planes are fetched early. The processor follows
// neither the scattered chunks along a boundary nor the many streams of Potts by itself.
const lookAhead = 4

const lineBits = laneBits + 2 // of the bytes in one plane of a chunk

// A grid's planes are interleaved, and so are its shape tables. So its index registers hold addresses in the first
// of them, and the others lie at fixed distances. The planes of a plain list lie anywhere, and its registers count values.

// aim sets the index registers to a chunk, and finds the one to fetch, which near the end of the list is this one.
func (x *x86) aim(left reg.Register) {
	pixel, shape := x.index[atPixel], x.index[atShape]
	x.ahead, x.fetched = x.GP64(), map[field]bool{}
	x.MOVLQSX(operand.Mem{Base: x.chunk}, pixel)
	x.LEAQ(operand.Mem{Base: x.chunk, Disp: lookAhead * x.chunkSize()}, x.ahead)
	x.CMPQ(left, operand.U8(lookAhead))
	x.CMOVQLE(x.chunk, x.ahead)
	x.MOVLQSX(operand.Mem{Base: x.ahead}, x.ahead)
	x.SUBQ(pixel, x.ahead)
	if x.grid {
		x.SHLQ(operand.U8(lineBits), x.ahead)
		x.SHLQ(operand.U8(lineBits), pixel)
		x.ADDQ(x.member(x.firstPlane), pixel)
	}
	if x.indexes(atShape) {
		x.MOVLQSX(operand.Mem{Base: x.chunk, Disp: chunkShape}, shape)
		if x.grid {
			x.SHLQ(operand.U8(2), shape)
			x.ADDQ(x.member(x.firstTable), shape)
		}
	}
	x.links = map[int]reg.Register{}
	for _, in := range x.code {
		if in.at != (index{base: in.at.base}) && x.links[in.at.link()] == nil {
			step := x.GP64()
			x.MOVLQSX(operand.Mem{Base: x.chunk, Disp: in.at.link()}, step)
			x.SHLQ(operand.U8(lineBits), step)
			x.links[in.at.link()] = step
		}
	}
}

// nextLabel moves on to the next label's planes.
func (x *x86) nextLabel() {
	if !x.grid {
		x.ADDQ(x.member(x.plane), x.index[atLabel])
		return
	}
	stride := x.GP64()
	x.MOVQ(x.member(x.plane), stride)
	x.LEAQ(operand.Mem{Base: x.index[atLabel], Index: stride, Scale: 4}, x.index[atLabel])
}

// address is that of a lane of this chunk.
func (x *x86) address(in instruction, lane int) operand.Mem {
	if x.grid {
		return operand.Mem{Base: x.index[in.at.base], Disp: x.linesBefore(in)<<lineBits + 4*lane}
	}
	plane := x.GP64()
	x.MOVQ(x.member(in.field), plane)
	return operand.Mem{Base: plane, Index: x.index[in.at.base], Scale: 4, Disp: 4 * lane}
}

// linesBefore counts the planes or shape tables before an instruction's.
func (x *x86) linesBefore(in instruction) int {
	if in.at.base == atShape {
		return (in.field.offset - x.firstTable.offset) / sliceSize
	}
	lines := (in.field.offset - x.firstPlane.offset) / sliceSize
	for _, absent := range x.absent {
		if absent.offset < in.field.offset {
			lines--
		}
	}
	return lines
}

// neighbour is the address of a lane of the chunk that an instruction's neighbour is in.
func (x *x86) neighbour(in instruction, lane int) operand.Mem {
	return x.address(in, lane).Idx(x.links[in.at.link()], 1)
}

// fetch asks once for each plane of a chunk. Its neighbours are fetched in their own turn.
func (x *x86) fetch(in instruction, from operand.Mem) {
	if in.at.base == atShape || x.fetched[in.field] {
		return
	}
	x.fetched[in.field] = true
	if x.grid {
		x.PREFETCHT0(from.Idx(x.ahead, 1))
		return
	}
	start := x.GP64()
	x.LEAQ(operand.Mem{Base: from.Base, Index: x.ahead, Scale: 4}, start)
	x.PREFETCHT0(operand.Mem{Base: start, Index: from.Index, Scale: 4})
}

// indexes reports whether anything is counted from a base.
func (p *program) indexes(from base) bool {
	return slices.ContainsFunc(p.code, func(in instruction) bool { return in.at.base == from })
}
