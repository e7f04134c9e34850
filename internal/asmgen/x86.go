package main

import (
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// flushToZero holds the MXCSR bits that treat denormals as zero.
const flushToZero = 0x8040

// x86 emits one program for vectors of 8 (AVX2) or 16 (AVX-512) floats.
type x86 struct {
	*build.Context
	*program
	width     int
	constants map[float32]operand.Mem

	args, chunk, count reg.Register
	index              map[base]reg.Register
	vectors            map[register]reg.VecVirtual
	hoisted            map[operand.Mem]reg.VecVirtual
	loops              int

	links   map[int]reg.Register // from this chunk to its neighbours, by the link's place
	ahead   reg.Register         // and to the one that is fetched
	fetched map[field]bool
}

func assembleX86(programs []*program) []byte {
	ctx, constants := build.NewContext(), map[float32]operand.Mem{}
	for _, p := range programs {
		(&x86{Context: ctx, program: p, width: 8, constants: constants}).function("avx2")
		(&x86{Context: ctx, program: p, width: 16, constants: constants}).function("avx512")
	}
	file, err := ctx.Result()
	if err == nil {
		err = pass.Compile.Execute(file)
	}
	if err != nil {
		log.Fatal(err)
	}
	for _, function := range file.Functions() {
		function.Nodes = slices.DeleteFunc(function.Nodes, isIdleMove)
	}
	text, err := printer.NewGoAsm(printer.Config{Name: "avo"}).Print(file)
	if err != nil {
		log.Fatal(err)
	}
	return text
}

// isIdleMove finds a copy whose two vectors have been given the same register.
func isIdleMove(node ir.Node) bool {
	in, ok := node.(*ir.Instruction)
	return ok && in.Opcode == "VMOVAPS" && in.Operands[0] == in.Operands[1]
}

func (x *x86) function(set string) {
	x.Function(symbol(x.program, set))
	x.Attributes(attr.NOSPLIT)
	x.SignatureExpr("func(a *byte, chunks []byte)")
	x.args = x.Load(x.Param("a"), x.GP64())
	chunk, left := x.Load(x.Param("chunks").Base(), x.GP64()), x.Load(x.Param("chunks").Len(), x.GP64())
	x.TESTQ(left, left)
	x.JZ(operand.LabelRef("done"))

	saved, mode, bits := x.AllocLocal(4), x.AllocLocal(4), x.GP32()
	x.STMXCSR(saved)
	x.MOVL(saved, bits)
	x.ORL(operand.U32(flushToZero), bits)
	x.MOVL(bits, mode)
	x.LDMXCSR(mode)
	x.chunk = chunk
	x.prepare()

	x.Label("chunk")
	x.aim(left)
	for lane := 0; lane < chunkLanes; lane += x.width {
		x.vectors = map[register]reg.VecVirtual{}
		for _, in := range x.code {
			x.instruction(in, lane)
		}
		for k, sum := range x.sums {
			x.total(x.vectors[sum], operand.Mem{Base: chunk, Disp: chunkEnergy + 4*k}, lane > 0)
		}
	}
	x.ADDQ(operand.U8(x.chunkSize()), chunk)
	x.DECQ(left)
	x.JNZ(operand.LabelRef("chunk"))
	x.LDMXCSR(saved)
	x.VZEROUPPER()
	x.Label("done")
	x.RET()
}

// prepare loads what stays the same for all chunks. Only AVX-512 has enough
// registers to keep the broadcast scalars.
func (x *x86) prepare() {
	x.count = x.GP64()
	x.index = map[base]reg.Register{atPixel: x.GP64(), atLabel: x.GP64(), atShape: x.GP64(), atCount: x.GP64()}
	x.hoisted = map[operand.Mem]reg.VecVirtual{}
	if x.width == 8 {
		return
	}
	hoist := func(from operand.Mem) { x.hoisted[from] = x.broadcast(from) }
	for _, in := range x.code {
		switch in.op {
		case opScalar:
			hoist(x.member(in.field))
		case opConstant:
			hoist(x.constant(in.constant))
		case opRsqrt:
			hoist(x.constant(0.5))
		}
	}
}

func (x *x86) member(f field) operand.Mem { return operand.Mem{Base: x.args, Disp: f.offset} }

func (x *x86) vector() reg.VecVirtual {
	if x.width == 8 {
		return x.YMM()
	}
	return x.ZMM()
}

func (x *x86) constant(v float32) operand.Mem {
	if _, ok := x.constants[v]; !ok {
		x.constants[v] = x.ConstData(fmt.Sprintf("f%08x", math.Float32bits(v)), operand.U32(math.Float32bits(v)))
	}
	return x.constants[v]
}

func (x *x86) broadcast(from operand.Mem) reg.VecVirtual {
	if v, ok := x.hoisted[from]; ok {
		return v
	}
	v := x.vector()
	x.VBROADCASTSS(from, v)
	return v
}

func (x *x86) load(in instruction, lane int, dst reg.VecVirtual) {
	switch {
	case in.at.base == atCount:
		x.VBROADCASTSS(x.address(in, 0), dst)
	case in.at.dx != 0:
		x.loadShifted(in, lane, dst)
	case in.at.dy != 0 || in.at.dz != 0:
		x.VMOVUPS(x.neighbour(in, lane), dst)
	default:
		from := x.address(in, lane)
		x.VMOVUPS(from, dst)
		x.fetch(in, from)
	}
}

// loadShifted loads the pixels to the left or right. The one at the chunk's end comes from the next chunk.
func (x *x86) loadShifted(in instruction, lane int, dst reg.VecVirtual) {
	switch {
	case x.width == chunkLanes && in.at.dx > 0:
		x.VMOVUPS(x.neighbour(in, 0), dst)
		x.VALIGND(operand.U8(1), x.address(in, 0), dst, dst)
	case x.width == chunkLanes:
		x.VMOVUPS(x.address(in, 0), dst)
		x.VALIGND(operand.U8(chunkLanes-1), x.neighbour(in, 0), dst, dst)
	case in.at.dx > 0 && lane > 0:
		x.VBROADCASTSS(x.neighbour(in, 0), dst)
		x.VBLENDPS(operand.U8(0b0111_1111), x.address(in, lane+1), dst, dst)
	case in.at.dx < 0 && lane == 0:
		x.VBROADCASTSS(x.neighbour(in, chunkLanes-1), dst)
		x.VBLENDPS(operand.U8(0b1111_1110), x.address(in, -1), dst, dst)
	default:
		x.VMOVUPS(x.address(in, lane+in.at.dx), dst)
	}
}

func (x *x86) instruction(in instruction, lane int) {
	arg := func(k int) reg.VecVirtual { return x.vectors[in.in[k]] }
	if in.dst != 0 && x.vectors[in.dst] == nil {
		x.vectors[in.dst] = x.vector()
	}
	dst := x.vectors[in.dst]
	switch in.op {
	case opLoad:
		x.load(in, lane, dst)
	case opStore:
		x.VMOVUPS(arg(0), x.address(in, lane))
	case opScalar:
		x.vectors[in.dst] = x.broadcast(x.member(in.field))
	case opConstant:
		x.vectors[in.dst] = x.broadcast(x.constant(in.constant))
	case opFlush:
		x.vectors[in.dst] = arg(0)
	case opMove:
		x.VMOVAPS(arg(0), dst)
	case opAdd, opSub, opMul, opDiv, opMin, opMax:
		map[opcode]func(...operand.Op){
			opAdd: x.VADDPS, opSub: x.VSUBPS, opMul: x.VMULPS, opDiv: x.VDIVPS, opMin: x.VMINPS, opMax: x.VMAXPS,
		}[in.op](arg(1), arg(0), dst)
	case opMulAdd:
		x.VMOVAPS(arg(0), dst)
		x.VFMADD231PS(arg(2), arg(1), dst)
	case opMulSub:
		x.VMOVAPS(arg(0), dst)
		x.VFNMADD231PS(arg(2), arg(1), dst)
	case opSqrt:
		x.VSQRTPS(arg(0), dst)
	case opRsqrt:
		x.rsqrt(arg(0), dst)
	case opLoop:
		x.loops++
		x.MOVQ(x.index[atPixel], x.index[atLabel])
		if x.indexes(atCount) {
			x.XORQ(x.index[atCount], x.index[atCount])
		}
		x.MOVQ(x.member(x.labels), x.count)
		x.Label(fmt.Sprint("label", x.loops))
	case opEnd:
		if x.indexes(atCount) {
			x.INCQ(x.index[atCount])
		} else {
			x.nextLabel()
		}
		x.DECQ(x.count)
		x.JNZ(operand.LabelRef(fmt.Sprint("label", x.loops)))
	}
}

// rsqrt refines the estimate r by one Newton step: r + r·(½ − ½·v·r²).
func (x *x86) rsqrt(v, dst reg.VecVirtual) {
	half, halfRoot, correction := x.broadcast(x.constant(0.5)), x.vector(), x.vector()
	if x.width == 8 {
		x.VRSQRTPS(v, dst)
	} else {
		x.VRSQRT14PS(v, dst)
	}
	x.VMULPS(v, half, halfRoot)
	x.VMULPS(dst, halfRoot, halfRoot)
	x.VMOVAPS(half, correction)
	x.VFNMADD231PS(dst, halfRoot, correction)
	x.VFMADD231PS(correction, dst, dst)
}

// total stores the sum of v's lanes, or adds it to what is there.
func (x *x86) total(v reg.VecVirtual, to operand.Mem, add bool) {
	// The last steps have only VEX encodings, which reach the first 16 registers.
	sum, part := reg.Y15, reg.Y14
	if x.width == 16 {
		x.VEXTRACTF32X8(operand.U8(1), v, part)
		x.VADDPS(v.AsY(), part, sum)
	} else {
		x.VMOVAPS(v, sum)
	}
	x.VEXTRACTF128(operand.U8(1), sum, part.AsX())
	x.VADDPS(part.AsX(), sum.AsX(), sum.AsX())
	x.VMOVHLPS(sum.AsX(), sum.AsX(), part.AsX())
	x.VADDPS(part.AsX(), sum.AsX(), sum.AsX())
	x.VMOVSHDUP(sum.AsX(), part.AsX())
	x.VADDSS(part.AsX(), sum.AsX(), sum.AsX())
	if add {
		x.VADDSS(to, sum.AsX(), sum.AsX())
	}
	x.VMOVSS(sum.AsX(), to)
}
