package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func gather(from operand.Mem) reg.VecVirtual {
	v, all := asm.YMM(), asm.YMM()
	asm.VXORPS(v, v, v)
	asm.VPCMPEQD(all, all, all)
	asm.VGATHERDPS(all, from, v)
	asm.VPTEST(from.Index, from.Index) // keeps the indices alive, so that the gather is not given their register
	return v
}

// between leaves in first the value that is a share of the way to next.
func between(first, next reg.VecVirtual, share operand.Op) {
	asm.VSUBPS(first, next, next)
	asm.VFMADD231PS(share, next, first)
}

// interpolate permutes where eight outputs lie within eight values, as in any enlargement, and gathers elsewhere.
func interpolate() {
	begin("interpolate", "func(dst, a []float32, columns []int32, shares []float32)")
	x, at, first, next := zero(), asm.YMM(), asm.YMM(), asm.YMM()
	dst, a, columns, shares := element("dst", x, 4), element("a", at, 4), element("columns", x, 4), element("shares", x, 4)
	length, start, beyond := asm.Load(asm.Param("a").Len(), asm.GP64()), asm.GP64(), asm.GP64()
	over("dst", x, func() {
		asm.VMOVDQU(columns, at)
		asm.MOVLQSX(columns, start)
		asm.LEAQ(operand.Mem{Base: start, Disp: lanes}, beyond)
		asm.CMPQ(beyond, length)
		asm.JGE(operand.LabelRef("apart"))
		asm.CMPL(columns.Offset(4*(lanes-1)), beyond.As32())
		asm.JGE(operand.LabelRef("apart"))
		near := operand.Mem{Base: a.Base, Index: start, Scale: 4}
		asm.VPSUBD(broadcast(columns), at, at)
		asm.VPERMPS(near, at, first)
		asm.VPERMPS(near.Offset(4), at, next)
		asm.JMP(operand.LabelRef("found"))
		asm.Label("apart")
		asm.VMOVAPS(gather(a), first)
		asm.VMOVAPS(gather(a.Offset(4)), next)
		asm.Label("found")
		between(first, next, shares)
		asm.VMOVUPS(first, dst)
	})
	end()
}

func lookup() {
	begin("lookup", "func(dst, table []float32, steps float32)")
	x, at, share, whole, steps := zero(), asm.YMM(), asm.YMM(), asm.YMM(), scalar("steps")
	dst, table := element("dst", x, 4), element("table", at, 4)
	over("dst", x, func() {
		asm.VMULPS(dst, steps, share)
		asm.VCVTTPS2DQ(share, at)
		asm.VCVTDQ2PS(at, whole)
		asm.VSUBPS(whole, share, share)
		first := gather(table)
		between(first, gather(table.Offset(4)), share)
		asm.VMOVUPS(first, dst)
	})
	end()
}

func addGathered() {
	begin("addGathered", "func(dst, a []float32, places []uint32, weights []float32, last uint32)")
	x, at, sum, last := zero(), asm.YMM(), asm.YMM(), scalar("last")
	dst, a, places, weights := element("dst", x, 4), element("a", at, 4), element("places", x, 4), element("weights", x, 4)
	over("dst", x, func() {
		asm.VPMINUD(places, last, at)
		asm.VMOVUPS(dst, sum)
		asm.VFMADD231PS(weights, gather(a), sum)
		asm.VMOVUPS(sum, dst)
	})
	end()
}

// laneTable is a vector of whole numbers.
func laneTable(name string, value func(lane int) int) reg.VecVirtual {
	data, v := asm.GLOBL(name, asm.RODATA|asm.NOPTR), asm.YMM()
	for lane := range lanes {
		asm.DATA(4*lane, operand.U32(value(lane)))
	}
	asm.VMOVDQU(data, v)
	return v
}

// deinterleave relies on each channel having each lane in just one of three vectors.
func deinterleave() {
	begin("deinterleave", "func(first, second, third, a []float32)")
	x, v := zero(), asm.YMM()
	a := operand.Mem{Base: asm.Load(asm.Param("a").Base(), asm.GP64())}
	var outputs [3]operand.Mem
	var orders [3]reg.VecVirtual
	for c, name := range []string{"first", "second", "third"} {
		outputs[c] = element(name, x, 4)
		orders[c] = laneTable(name+"Order", func(lane int) int { return (3*lane + c) % lanes })
	}
	over("first", x, func() {
		for c, out := range outputs {
			var masks [3]uint8
			for k := c; k < 3*lanes; k += 3 {
				masks[k/lanes] |= 1 << (k % lanes)
			}
			asm.VMOVUPS(a, v)
			asm.VBLENDPS(operand.U8(masks[1]), a.Offset(4*lanes), v, v)
			asm.VBLENDPS(operand.U8(masks[2]), a.Offset(8*lanes), v, v)
			asm.VPERMPS(v, orders[c], v)
			asm.VMOVUPS(v, out)
		}
		asm.ADDQ(operand.U8(12*lanes), a.Base)
	})
	end()
}

// unpackRGB turns eight pixels into three vectors, each from sixteen bytes that are in both halves of a register.
func unpackRGB() {
	const threeZeroBytes = 0x80808000
	begin("unpackRGB", "func(dst []float32, pixels []uint8, gain float32)")
	x, v, gain := zero(), asm.YMM(), scalar("gain")
	dst, pixels := element("dst", x, 4), operand.Mem{Base: asm.Load(asm.Param("pixels").Base(), asm.GP64())}
	var orders [3]reg.VecVirtual
	for part := range orders {
		orders[part] = laneTable(fmt.Sprint("pixelOrder", part), func(lane int) int {
			k := part*lanes + lane
			return threeZeroBytes | (k/3*4 + k%3 - lanes*part)
		})
	}
	over("dst", x, func() {
		for part, order := range orders {
			asm.VBROADCASTI128(pixels.Offset(lanes*part), v)
			asm.VPSHUFB(order, v, v)
			asm.VCVTDQ2PS(v, v)
			asm.VMULPS(gain, v, v)
			asm.VMOVUPS(v, dst.Offset(4*lanes*part))
		}
		asm.ADDQ(operand.U8(4*lanes), pixels.Base)
		asm.ADDQ(operand.U8(2*lanes), x)
	})
	end()
}
