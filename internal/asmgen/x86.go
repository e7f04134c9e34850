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

	arguments, count reg.Register
	index            map[base]reg.Register
	vectors          map[register]reg.VecVirtual
	hoisted          map[operand.Mem]reg.VecVirtual
	loops            int

	steps   map[link]reg.Register // from this chunk to its neighbours, in values
	ahead   reg.Register          // and to the one that is fetched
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
	list, signature, loop := "chunks", "func(a *byte, chunks []byte)", x.overList
	if x.isGrid() {
		list, signature, loop = "tiles", "func(a *byte, tiles []byte, from, to int)", x.overTiles
	}
	x.SignatureExpr(signature)
	x.arguments = x.Load(x.Param("a"), x.GP64())
	first, count := x.Load(x.Param(list).Base(), x.GP64()), x.Load(x.Param(list).Len(), x.GP64())
	x.TESTQ(count, count)
	x.JZ(operand.LabelRef("done"))

	saved, mode, bits := x.AllocLocal(4), x.AllocLocal(4), x.GP32()
	x.STMXCSR(saved)
	x.MOVL(saved, bits)
	x.ORL(operand.U32(flushToZero), bits)
	x.MOVL(bits, mode)
	x.LDMXCSR(mode)
	x.prepare()
	loop(first, count)
	x.LDMXCSR(saved)
	x.VZEROUPPER()
	x.Label("done")
	x.RET()
}

// body emits the program for one chunk.
func (x *x86) body(placeOfSums func() operand.Mem) {
	x.fetched = map[field]bool{}
	for lane := 0; lane < chunkLanes; lane += x.width {
		x.vectors = map[register]reg.VecVirtual{}
		for _, in := range x.code {
			x.instruction(in, lane)
		}
		if len(x.sums) > 0 {
			x.total(x.vectors[x.sums[0]], x.vectors[x.sums[1]], placeOfSums(), lane > 0)
		}
	}
}

// prepare loads what stays the same for all chunks. Only AVX-512 has enough
// registers to keep the broadcast scalars.
func (x *x86) prepare() {
	x.count, x.ahead = x.GP64(), x.GP64()
	x.index = map[base]reg.Register{atPixel: x.GP64(), atLabel: x.GP64(), atShape: x.GP64(), atCount: x.GP64()}
	x.hoisted = map[operand.Mem]reg.VecVirtual{}
	if x.width == 8 {
		return
	}
	hoist := func(from operand.Mem) { x.hoisted[from] = x.broadcast(from) }
	for _, in := range x.code {
		switch in.op {
		case opScalar:
			hoist(x.argument(in.field.name))
		case opConstant:
			hoist(x.constant(in.constant))
		case opRsqrt:
			hoist(x.constant(0.5))
		}
	}
}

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
		x.vectors[in.dst] = x.broadcast(x.argument(in.field.name))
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
		x.MOVQ(x.argument("Labels"), x.count)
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

// total stores the sums of two vectors' lanes side by side, or adds them to what is there.
func (x *x86) total(first, second reg.VecVirtual, to operand.Mem, add bool) {
	// The last steps have only VEX encodings, which reach the first 16 registers.
	sums, part := reg.Y15, reg.Y14
	pairs, others := x.vector(), x.vector()
	x.VUNPCKLPS(second, first, pairs)
	x.VUNPCKHPS(second, first, others)
	x.VADDPS(others, pairs, pairs)
	if x.width == 16 {
		x.VEXTRACTF32X8(operand.U8(1), pairs, part)
		x.VADDPS(pairs.AsY(), part, sums)
	} else {
		x.VMOVAPS(pairs, sums)
	}
	x.VEXTRACTF128(operand.U8(1), sums, part.AsX())
	x.VADDPS(part.AsX(), sums.AsX(), sums.AsX())
	x.VMOVHLPS(sums.AsX(), sums.AsX(), part.AsX())
	x.VADDPS(part.AsX(), sums.AsX(), sums.AsX())
	if add {
		x.VMOVSD(to, part.AsX())
		x.VADDPS(part.AsX(), sums.AsX(), sums.AsX())
	}
	x.VMOVSD(sums.AsX(), to)
}
