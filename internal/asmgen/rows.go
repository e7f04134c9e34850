package main

import (
	"fmt"
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const lanes, sliceHeader = 8, 24

// writeRowLoops writes the AVX2 loops of package vector. Each takes a positive multiple of eight values.
func writeRowLoops() {
	one := asm.ConstData("one", operand.U32(math.Float32bits(1)))
	noSign := asm.ConstData("noSign", operand.U32(math.MaxInt32))

	combine()
	elementwise("mul", func(a, b reg.VecVirtual) { asm.VMULPS(b, a, a) })
	elementwise("div", func(a, b reg.VecVirtual) { asm.VDIVPS(b, a, a) })
	elementwise("lesser", func(a, b reg.VecVirtual) { asm.VMINPS(b, a, a) })
	elementwise("greater", func(a, b reg.VecVirtual) { asm.VMAXPS(b, a, a) })
	elementwise("hypot", func(a, b reg.VecVirtual) {
		asm.VMULPS(a, a, a)
		asm.VFMADD231PS(b, b, a)
		asm.VSQRTPS(a, a)
	})
	elementwise("distance", func(a, b reg.VecVirtual) {
		asm.VSUBPS(b, a, a)
		asm.VANDPS(broadcast(noSign), a, a)
	})
	elementwise("squash", func(a, b reg.VecVirtual) {
		asm.VANDPS(broadcast(noSign), b, b)
		asm.VADDPS(broadcast(one), b, b)
		asm.VDIVPS(b, a, a)
	})
	elementwise("clamp", func(a, b reg.VecVirtual) {
		asm.VXORPS(b, b, b)
		asm.VMAXPS(b, a, a) // in this order a NaN gives 0
		asm.VMINPS(broadcast(one), a, a)
	})
	elementwise("keepLargest", func(a, b reg.VecVirtual) {
		asm.VANDPS(broadcast(noSign), a, a)
		asm.VMAXPS(b, a, a)
	})
	elementwise("root", func(a, _ reg.VecVirtual) { asm.VSQRTPS(a, a) })
	addSquaredDistance()
	reduction("dot", "func(a, b []float32) float32", func(v reg.VecVirtual, x reg.Register, offset int) {
		asm.VMULPS(element("b", x, 4).Offset(offset), v, v)
	})
	reduction("sum", "func(a []float32) float32", func(reg.VecVirtual, reg.Register, int) {})
	reduction("sumOfSizes", "func(a []float32) float32", func(v reg.VecVirtual, _ reg.Register, _ int) { asm.VANDPS(broadcast(noSign), v, v) })
	largest()
	shuffles()
	interpolate()
	lookup()
	addGathered()
	deinterleave()
	unpackRGB()
	conversions()
}

func begin(name, signature string) {
	asm.TEXT(name, asm.NOSPLIT, signature)
	asm.Pragma("noescape")
}

func end() {
	asm.VZEROUPPER()
	asm.RET()
}

func broadcast(from operand.Op) reg.VecVirtual {
	v := asm.YMM()
	asm.VBROADCASTSS(from, v)
	return v
}

func scalar(name string) reg.VecVirtual {
	place, _ := asm.Param(name).Resolve() // avo reports a wrong name
	return broadcast(place.Addr)
}

// element addresses a slice parameter at an index.
func element(name string, index reg.Register, size uint8) operand.Mem {
	return operand.Mem{Base: asm.Load(asm.Param(name).Base(), asm.GP64()), Index: index, Scale: size}
}

func zero() reg.Register {
	r := asm.GP64()
	asm.XORQ(r, r)
	return r
}

// over repeats a body for each vector of a slice parameter.
func over(name string, x reg.Register, body func()) {
	length := asm.Load(asm.Param(name).Len(), asm.GP64())
	asm.Label("next")
	body()
	asm.ADDQ(operand.U8(lanes), x)
	asm.CMPQ(x, length)
	asm.JLT(operand.LabelRef("next"))
}

// elementwise takes a step that leaves its result in a.
func elementwise(name string, step func(a, b reg.VecVirtual)) {
	begin(name, "func(dst, a, b []float32)")
	x := zero()
	dst, first, second := element("dst", x, 4), element("a", x, 4), element("b", x, 4)
	over("dst", x, func() {
		a, b := asm.YMM(), asm.YMM()
		asm.VMOVUPS(first, a)
		asm.VMOVUPS(second, b)
		step(a, b)
		asm.VMOVUPS(a, dst)
	})
	end()
}

func addSquaredDistance() {
	begin("addSquaredDistance", "func(dst, a, b []float32)")
	x, v := zero(), asm.YMM()
	dst, a, b := element("dst", x, 4), element("a", x, 4), element("b", x, 4)
	over("dst", x, func() {
		asm.VMOVUPS(a, v)
		asm.VSUBPS(b, v, v)
		asm.VFMADD213PS(dst, v, v)
		asm.VMOVUPS(v, dst)
	})
	end()
}

// combine keeps eight sums in flight while it can, and then one.
func combine() {
	begin("combine", "func(dst []float32, sources [][]float32, weights []float32, bias, floor float32)")
	x, length := zero(), asm.Load(asm.Param("dst").Len(), asm.GP64())
	dst, bias, floor := element("dst", x, 4), scalar("bias"), scalar("floor")

	for _, vectors := range []int{8, 1} {
		next, done := fmt.Sprint("next", vectors), fmt.Sprint("done", vectors)
		after := asm.GP64()
		asm.Label(next)
		asm.LEAQ(operand.Mem{Base: x, Disp: vectors * lanes}, after)
		asm.CMPQ(after, length)
		asm.JGT(operand.LabelRef(done))
		for k, sum := range sumSources(x, bias, vectors) {
			asm.VMAXPS(sum, floor, sum) // in this order a NaN stays one
			asm.VMOVUPS(sum, dst.Offset(4*lanes*k))
		}
		asm.MOVQ(after, x)
		asm.JMP(operand.LabelRef(next))
		asm.Label(done)
	}
	end()
}

func sumSources(x reg.Register, bias reg.VecVirtual, vectors int) (sums []reg.VecVirtual) {
	for k := range vectors {
		sums = append(sums, asm.YMM())
		asm.VMOVAPS(bias, sums[k])
	}
	next, done := fmt.Sprint("source", vectors), fmt.Sprint("summed", vectors)
	k, count := zero(), asm.Load(asm.Param("sources").Len(), asm.GP64())
	header, weights := asm.Load(asm.Param("sources").Base(), asm.GP64()), element("weights", k, 4)

	asm.Label(next)
	asm.CMPQ(k, count)
	asm.JGE(operand.LabelRef(done))
	source, weight := asm.GP64(), broadcast(weights)
	asm.MOVQ(operand.Mem{Base: header}, source)
	for n, sum := range sums {
		asm.VFMADD231PS(operand.Mem{Base: source, Index: x, Scale: 4, Disp: 4 * lanes * n}, weight, sum)
	}
	asm.ADDQ(operand.U8(sliceHeader), header)
	asm.INCQ(k)
	asm.JMP(operand.LabelRef(next))
	asm.Label(done)
	return sums
}

// reduction adds up what a step makes of each vector of a. It keeps four sums in flight while it can, and then one.
func reduction(name, signature string, step func(v reg.VecVirtual, x reg.Register, offset int)) {
	begin(name, signature)
	x, v, after := zero(), asm.YMM(), asm.GP64()
	a, length := element("a", x, 4), asm.Load(asm.Param("a").Len(), asm.GP64())
	sums := []reg.VecVirtual{asm.YMM(), asm.YMM(), asm.YMM(), asm.YMM()}
	for _, sum := range sums {
		asm.VXORPS(sum, sum, sum)
	}
	for _, vectors := range []int{len(sums), 1} {
		next, done := fmt.Sprint("next", vectors), fmt.Sprint("done", vectors)
		asm.Label(next)
		asm.LEAQ(operand.Mem{Base: x, Disp: vectors * lanes}, after)
		asm.CMPQ(after, length)
		asm.JGT(operand.LabelRef(done))
		for k, sum := range sums[:vectors] {
			asm.VMOVUPS(a.Offset(4*lanes*k), v)
			step(v, x, 4*lanes*k)
			asm.VADDPS(v, sum, sum)
		}
		asm.MOVQ(after, x)
		asm.JMP(operand.LabelRef(next))
		asm.Label(done)
	}
	sum := sums[0]
	for _, other := range sums[1:] {
		asm.VADDPS(other, sum, sum)
	}
	asm.VEXTRACTF128(operand.U8(1), sum, v.AsX())
	asm.VADDPS(v.AsX(), sum.AsX(), sum.AsX())
	asm.VHADDPS(sum.AsX(), sum.AsX(), sum.AsX())
	asm.VHADDPS(sum.AsX(), sum.AsX(), sum.AsX())
	asm.VZEROUPPER()
	asm.Store(sum.AsX(), asm.ReturnIndex(0))
	asm.RET()
}

func largest() {
	const halvesSwapped, neighboursSwapped = 0b01_00_11_10, 0b10_11_00_01
	begin("largest", "func(a []float32, mask uint32) uint32")
	x, v, most, mask, result := zero(), asm.YMM(), asm.YMM(), scalar("mask"), asm.GP32()
	a := element("a", x, 4)
	asm.VPXOR(most, most, most)
	over("a", x, func() {
		asm.VPAND(a, mask, v)
		asm.VPMAXUD(v, most, most)
	})
	asm.VEXTRACTI128(operand.U8(1), most, v.AsX())
	asm.VPMAXUD(v.AsX(), most.AsX(), most.AsX())
	for _, order := range []operand.U8{halvesSwapped, neighboursSwapped} {
		asm.VPSHUFD(order, most.AsX(), v.AsX())
		asm.VPMAXUD(v.AsX(), most.AsX(), most.AsX())
	}
	asm.VMOVD(most.AsX(), result)
	asm.Store(result, asm.ReturnIndex(0))
	end()
}

func conversions() {
	begin("pack", "func(dst []int16, a []float32, gain float32)")
	x, gain, v, high := zero(), scalar("gain"), asm.YMM(), asm.XMM()
	dst, a := element("dst", x, 2), element("a", x, 4)
	over("dst", x, func() {
		asm.VMULPS(a, gain, v)
		asm.VCVTPS2DQ(v, v)
		asm.VEXTRACTI128(operand.U8(1), v, high)
		asm.VPACKSSDW(high, v.AsX(), high)
		asm.VMOVDQU(high, dst)
	})
	end()

	begin("unpack", "func(dst []float32, a []int16, gain float32)")
	x, gain, v = zero(), scalar("gain"), asm.YMM()
	dst, a = element("dst", x, 4), element("a", x, 2)
	over("dst", x, func() {
		asm.VPMOVSXWD(a, v)
		asm.VCVTDQ2PS(v, v)
		asm.VMULPS(gain, v, v)
		asm.VMOVUPS(v, dst)
	})
	end()
}

func shuffles() {
	const middleQuartersSwapped = 0b11_01_10_00
	begin("addPairs", "func(dst, a []float32)")
	x, v, w, out := zero(), asm.YMM(), asm.YMM(), asm.YMM()
	dst, a := element("dst", x, 4), element("a", x, 8)
	over("dst", x, func() {
		asm.VMOVUPS(a, v)
		asm.VHADDPS(a.Offset(4*lanes), v, v)
		asm.VPERMPD(operand.U8(middleQuartersSwapped), v, v)
		asm.VMOVUPS(v, dst)
	})
	end()

	begin("interleave", "func(dst, a, b []float32)")
	x = zero()
	dst, a = element("dst", x, 8), element("a", x, 4)
	b := element("b", x, 4)
	over("a", x, func() {
		asm.VPERMPD(operand.U8(middleQuartersSwapped), a, v)
		asm.VPERMPD(operand.U8(middleQuartersSwapped), b, w)
		asm.VUNPCKLPS(w, v, out)
		asm.VMOVUPS(out, dst)
		asm.VUNPCKHPS(w, v, out)
		asm.VMOVUPS(out, dst.Offset(4*lanes))
	})
	end()
}
