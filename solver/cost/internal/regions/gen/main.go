// Command gen writes the AVX2 form of regions' blendInGo and mixRow. A cell is one vector wide.
package main

import (
	"fmt"
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes, centreBytes       = 8, 32
	candidateBits, shareBits = 4, 10
	far                      = 0x7f000000
)

var constants = map[uint32]operand.Mem{}

// vectorOf is a constant in every lane.
func vectorOf(bits uint32) operand.Mem {
	if _, made := constants[bits]; !made {
		constants[bits] = asm.GLOBL(fmt.Sprintf("v%08x", bits), asm.RODATA|asm.NOPTR)
		for lane := range lanes {
			asm.DATA(4*lane, operand.U32(bits))
		}
	}
	return constants[bits]
}

func float(v float32) operand.Mem { return vectorOf(math.Float32bits(v)) }

func load(from operand.Mem) reg.VecVirtual {
	v := asm.YMM()
	asm.VMOVUPS(from, v)
	return v
}

func scalar(name string) reg.VecVirtual {
	place, _ := asm.Param(name).Resolve() // avo reports a wrong name
	v := asm.YMM()
	asm.VBROADCASTSS(place.Addr, v)
	return v
}

func main() {
	writeBlendCells()
	writeMixCell()
	asm.Generate()
}

func writeBlendCells() {
	asm.TEXT("blendCells", asm.NOSPLIT, "func(blends []uint32, l, a, b, x []float32, centres *float32, columns int, y, falloff float32)")
	asm.Pragma("noescape")
	i, length := asm.GP64(), asm.Load(asm.Param("blends").Len(), asm.GP64())
	asm.XORQ(i, i)
	element := func(name string) operand.Mem {
		return operand.Mem{Base: asm.Load(asm.Param(name).Base(), asm.GP64()), Index: i, Scale: 4}
	}
	centres, down := asm.Load(asm.Param("centres"), asm.GP64()), asm.Load(asm.Param("columns"), asm.GP64())
	asm.IMUL3Q(operand.U8(centreBytes), down, down)
	rows := []operand.Mem{{Base: centres}, {Base: centres, Index: down, Scale: 1}, {Base: centres, Index: down, Scale: 2}}

	asm.Label("cell")
	pixel := []reg.VecVirtual{load(element("l")), load(element("a")), load(element("b")), load(element("x")), scalar("y")}
	best := [3]reg.VecVirtual{load(vectorOf(far)), load(vectorOf(far)), load(vectorOf(far))}
	for k := range 9 {
		insert(&best, rank(pixel, rows[k/3].Offset(k%3*centreBytes), k))
	}
	asm.VMOVDQU(pack(best), element("blends"))
	asm.ADDQ(operand.U8(centreBytes), centres)
	asm.ADDQ(operand.U8(lanes), i)
	asm.CMPQ(i, length)
	asm.JLT(operand.LabelRef("cell"))
	asm.VZEROUPPER()
	asm.RET()
}

func rank(pixel []reg.VecVirtual, centre operand.Mem, number int) reg.VecVirtual {
	sum, difference := asm.YMM(), asm.YMM()
	for c, own := range pixel {
		asm.VBROADCASTSS(centre.Offset(4*c), difference)
		asm.VSUBPS(difference, own, difference)
		if c == 0 {
			asm.VMULPS(difference, difference, sum)
		} else {
			asm.VFMADD231PS(difference, difference, sum)
		}
	}
	asm.VPAND(vectorOf(math.MaxUint32&^(1<<candidateBits-1)), sum, sum)
	asm.VPOR(vectorOf(uint32(number)), sum, sum)
	return sum
}

// insert keeps the three least ranks in order.
func insert(best *[3]reg.VecVirtual, rank reg.VecVirtual) {
	for _, held := range best[:2] {
		greater := asm.YMM()
		asm.VPMAXUD(rank, held, greater)
		asm.VPMINUD(rank, held, held)
		rank = greater
	}
	asm.VPMINUD(rank, best[2], best[2])
}

func pack(best [3]reg.VecVirtual) reg.VecVirtual {
	const leastFalloff = 0.01
	packed, part, total := load(vectorOf(0)), asm.YMM(), load(float(1))
	add := func(shift int) {
		asm.VPSLLD(operand.U8(shift), part, part)
		asm.VPOR(part, packed, packed)
	}
	for k, rank := range best {
		asm.VPAND(vectorOf(1<<candidateBits-1), rank, part)
		add(k * candidateBits)
	}
	for _, weight := range best[1:] {
		asm.VSUBPS(best[0], weight, weight)
		asm.VFNMADD213PS(float(1), scalar("falloff"), weight)
		asm.VMAXPS(float(leastFalloff), weight, weight)
		for range 3 {
			asm.VMULPS(weight, weight, weight)
		}
		asm.VADDPS(weight, total, total)
	}
	asm.VDIVPS(total, load(float(1<<shareBits)), total)
	for k, weight := range best[1:] {
		asm.VMULPS(weight, total, part)
		asm.VCVTTPS2DQ(part, part)
		add(3*candidateBits + k*shareBits)
	}
	return packed
}
