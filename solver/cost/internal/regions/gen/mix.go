package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// writeMixCell is regions' mixRow, for the rows of a whole cell.
func writeMixCell() {
	asm.TEXT("mixCell", asm.NOSPLIT, "func(out *float32, outStride int, blends *uint32, blendStride, rows int, near *[16]float32)")
	asm.Pragma("noescape")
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
	asm.VZEROUPPER()
	asm.RET()
}
