package main

import (
	"fmt"
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	centreBytes              = 32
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

// writeBlendCells is regions' blendInGo. A cell is one vector wide.
func writeBlendCells() {
	begin("blendCells", "func(blends []uint32, l, a, b, x []float32, centres *float32, columns int, y, falloff float32)")
	i := zero()
	centres, down := asm.Load(asm.Param("centres"), asm.GP64()), asm.Load(asm.Param("columns"), asm.GP64())
	asm.IMUL3Q(operand.U8(centreBytes), down, down)
	rows := []operand.Mem{{Base: centres}, {Base: centres, Index: down, Scale: 1}, {Base: centres, Index: down, Scale: 2}}

	over("blends", i, func() {
		pixel := []reg.VecVirtual{
			load(element("l", i, 4)), load(element("a", i, 4)), load(element("b", i, 4)), load(element("x", i, 4)), scalar("y"),
		}
		best := [3]reg.VecVirtual{load(vectorOf(far)), load(vectorOf(far)), load(vectorOf(far))}
		for k := range 9 {
			insert(&best, rank(pixel, rows[k/3].Offset(k%3*centreBytes), k))
		}
		asm.VMOVDQU(pack(best), element("blends", i, 4))
		asm.ADDQ(operand.U8(centreBytes), centres)
	})
	end()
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

// writeMixCell is regions' mixRow, for the rows of a whole cell.
func writeMixCell() {
	begin("mixCell", "func(out *float32, outStride int, blends *uint32, blendStride, rows int, near *[16]float32)")
	parameter := func(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }
	out, outStride, blends, blendStride := parameter("out"), parameter("outStride"), parameter("blends"), parameter("blendStride")
	rows, near := parameter("rows"), operand.Mem{Base: parameter("near")}
	firstEight, ninth := load(near), asm.YMM()
	asm.VBROADCASTSS(near.Offset(4*lanes), ninth)

	asm.Label("row")
	packed := load(operand.Mem{Base: blends})
	field := func(shift int) reg.VecVirtual {
		v := asm.YMM()
		asm.VPSRLD(operand.U8(shift), packed, v)
		return v
	}
	var values [3]reg.VecVirtual
	for k := range values {
		number := field(k * candidateBits)
		values[k] = asm.YMM()
		asm.VPERMPS(firstEight, number, values[k])
		asm.VPSLLD(operand.U8(32-candidateBits), number, number) // only the ninth's number then has the sign bit
		asm.VBLENDVPS(number, ninth, values[k], values[k])
	}
	for k, value := range values[1:] {
		share := field(3*candidateBits + k*shareBits)
		asm.VPAND(vectorOf(1<<shareBits-1), share, share)
		asm.VCVTDQ2PS(share, share)
		asm.VSUBPS(values[0], value, value)
		asm.VMULPS(share, value, value)
	}
	sum := values[1]
	asm.VADDPS(values[2], sum, sum)
	asm.VMULPS(float(1.0/(1<<shareBits)), sum, sum)
	asm.VADDPS(values[0], sum, sum)
	asm.VADDPS(operand.Mem{Base: out}, sum, sum)
	asm.VMOVUPS(sum, operand.Mem{Base: out})

	asm.LEAQ(operand.Mem{Base: out, Index: outStride, Scale: 4}, out)
	asm.LEAQ(operand.Mem{Base: blends, Index: blendStride, Scale: 4}, blends)
	asm.DECQ(rows)
	asm.JNZ(operand.LabelRef("row"))
	end()
}
