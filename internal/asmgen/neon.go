package main

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"slices"
)

// Go's assembler lacks most vector float instructions, so they are encoded
// here, each in its four-float form.
type encoding struct {
	name string
	bits uint32
}

var (
	encodings = map[opcode]encoding{
		opAdd: {"FADD", 0x4E20D400}, opSub: {"FSUB", 0x4EA0D400}, opMul: {"FMUL", 0x6E20DC00},
		opDiv: {"FDIV", 0x6E20FC00}, opMin: {"FMIN", 0x4EA0F400}, opMax: {"FMAX", 0x4E20F400},
		opMulAdd: {"FMLA", 0x4E20CC00}, opMulSub: {"FMLS", 0x4EA0CC00}, opSqrt: {"FSQRT", 0x6EA1F800},
	}
	addPairs = encoding{"FADDP", 0x6E20D400}
)

// R0 holds the arguments, R1 the chunk, R2 the entries left of the list, R7 the plane stride, R8 the labels left, R9 the vectors
// left, R10 and R11 addresses, R13 the tile, and R14 the end of its chunks. The steps to the neighbouring chunks begin at R19.
var neonIndex = map[base]string{atPixel: "R3", atLabel: "R4", atShape: "R5", atCount: "R12"}

const (
	neonFirstStep = 19
	neonScratch   = 29
	neonFirstSum  = 30
	neonAvailable = neonScratch
	chunkVectors  = chunkLanes / 4
)

type neon struct {
	*bytes.Buffer
	*program
	vector map[register]int
	loops  int
}

func assembleNEON(programs []*program) []byte {
	out := bytes.NewBufferString("#include \"textflag.h\"\n")
	for _, p := range programs {
		(&neon{Buffer: out, program: p, vector: allocate(p)}).function()
	}
	return out.Bytes()
}

// lastUses finds where each value dies. One that enters a loop lives to its end.
func lastUses(p *program) map[register]int {
	born, last, loop := map[register]int{}, map[register]int{}, 0
	for k, in := range p.code {
		_, seen := born[in.dst]
		if !seen {
			born[in.dst] = k
		}
		for _, r := range append([]register{in.dst}, in.in...) {
			last[r] = k
		}
		if in.op == opLoop {
			loop = k
		}
		for r := range last {
			if in.op == opEnd && born[r] < loop && last[r] > loop {
				last[r] = k
			}
		}
	}
	for _, r := range p.sums {
		last[r] = len(p.code)
	}
	return last
}

func allocate(p *program) map[register]int {
	last, vector := lastUses(p), map[register]int{}
	busyUntil := slices.Repeat([]int{-1}, neonAvailable)
	for k, in := range p.code {
		_, done := vector[in.dst]
		if done || in.dst == 0 {
			continue
		}
		free := slices.IndexFunc(busyUntil, func(until int) bool { return until < k })
		if free < 0 {
			log.Fatalf("%s: out of NEON registers", p.name)
		}
		vector[in.dst], busyUntil[free] = free, last[in.dst]
	}
	return vector
}

func (n *neon) function() {
	if n.isGrid() {
		n.overTiles()
	} else {
		n.overList()
	}
	n.WriteString("done:\n\tRET\n")
}

func (n *neon) begin(list, entry string, argumentBytes int) {
	fmt.Fprintf(n, "\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", symbol(n.program, "neon"), argumentBytes)
	fmt.Fprintf(n, "\tMOVD a+0(FP), R0\n\tMOVD %[1]s_base+8(FP), %[2]s\n\tMOVD %[1]s_len+16(FP), R2\n\tCBZ R2, done\n", list, entry)
}

func (n *neon) overList() {
	n.begin("chunks", "R1", wordSize+sliceSize)
	fmt.Fprintf(n, "chunk:\n\tMOVW %d(R1), R3\n\tMOVW %d(R1), R5\n", n.chunk.offset("At"), n.chunk.offset("Shape"))
	n.body(nil)
	fmt.Fprintf(n, "\tADD $%d, R1\n\tSUB $1, R2\n\tCBNZ R2, chunk\n", n.chunk.size)
}

func (n *neon) overTiles() {
	n.begin("tiles", "R13", 3*wordSize+sliceSize)
	fmt.Fprintf(n, "\tMOVD %d(R0), R7\ntile:\n", n.args.offset("Plane"))
	n.findChunks()
	n.WriteString("chunk:\n")
	n.addParts("At", "At", "R3")
	n.addParts("Shape", "Shape", "R5")
	for _, l := range n.links() {
		fmt.Fprintf(n, "\tMOVD %d(R13), %s\n", l.in(n.tile, ""), n.step(l))
		if l.axis > 0 {
			fmt.Fprintf(n, "\tMOVD %d(R1), R10\n\tAND R10, %s\n", l.in(n.chunk, "Mask"), n.step(l))
			fmt.Fprintf(n, "\tMOVD %d(R1), R10\n\tADD R10, %s\n", l.in(n.chunk, ""), n.step(l))
		}
	}
	n.body(func() {
		n.addParts("Sums", "Number", "R3")
		fmt.Fprintf(n, "\tMOVD %d(R0), R10\n\tADD R3<<3, R10\n", n.args.offset("Sums"))
	})
	fmt.Fprintf(n, "\tADD $%d, R1\n\tCMP R14, R1\n\tBLO chunk\n", n.chunk.size)
	fmt.Fprintf(n, "\tADD $%d, R13\n\tSUB $1, R2\n\tCBNZ R2, tile\n", n.tile.size)
}

// findChunks is kernel.Args.chunksOf.
func (n *neon) findChunks() {
	fmt.Fprintf(n, "\tMOVD from+32(FP), R1\n\tMOVD to+40(FP), R14\n\tMOVD %d(R13), R10\n", n.tile.offset("Layer"))
	n.WriteString("\tSUBS R10, R1\n\tCSEL LT, ZR, R1, R1\n\tSUB R10, R14\n")
	fmt.Fprintf(n, "\tMOVD %d(R0), R10\n\tCMP R10, R14\n\tCSEL GT, R10, R14, R14\n", n.args.offset("Layers"))
	apply := func(operation, source string) {
		fmt.Fprintf(n, "\tMOVD %s, R10\n\t%[2]s R10, R1\n\t%[2]s R10, R14\n", source, operation)
	}
	apply("MUL", fmt.Sprintf("%d(R13)", n.tile.offset("Rows")))
	apply("ADD", fmt.Sprintf("%d(R13)", n.tile.offset("Chunks")))
	apply("MUL", fmt.Sprint("$", n.chunk.size))
	apply("ADD", fmt.Sprintf("%d(R0)", n.args.offset("Chunks")))
}

// addParts sets dst to the sum of a tile's field and a chunk's.
func (n *neon) addParts(ofTile, ofChunk, dst string) {
	fmt.Fprintf(n, "\tMOVD %d(R13), R10\n\tMOVD %d(R1), R11\n\tADD R11, R10, %s\n", n.tile.offset(ofTile), n.chunk.offset(ofChunk), dst)
}

func (n *neon) step(l link) string { return fmt.Sprint("R", neonFirstStep+slices.Index(n.links(), l)) }

// body emits the program for one chunk. findSums must point R10 to where they go.
func (n *neon) body(findSums func()) {
	fmt.Fprintf(n, "\tMOVD $%d, R9\n", chunkVectors)
	for k := range n.sums {
		fmt.Fprintf(n, "\tVEOR V%[1]d.B16, V%[1]d.B16, V%[1]d.B16\n", neonFirstSum+k)
	}
	n.WriteString("vector:\n")
	for _, in := range n.code {
		n.instruction(in)
	}
	for k, sum := range n.sums {
		n.word(encodings[opAdd], neonFirstSum+k, neonFirstSum+k, n.vector[sum])
	}
	n.WriteString("\tADD $4, R3\n\tADD $4, R5\n\tSUB $1, R9\n\tCBNZ R9, vector\n")
	if len(n.sums) > 0 {
		findSums()
	}
	for k := range n.sums {
		v := neonFirstSum + k
		n.word(addPairs, v, v, v)
		n.word(addPairs, v, v, v)
		fmt.Fprintf(n, "\tFMOVS F%d, %d(R10)\n", v, floatSize*k)
	}
}

func (n *neon) word(e encoding, dst int, in ...int) {
	bits, text := e.bits|uint32(dst), fmt.Sprintf("%s V%d", e.name, dst)
	for k, v := range in {
		bits |= uint32(v) << []int{5, 16}[k]
		text += fmt.Sprintf(", V%d", v)
	}
	fmt.Fprintf(n, "\tWORD $0x%08x // %s\n", bits, text)
}

func (n *neon) address(in instruction) string {
	fmt.Fprintf(n, "\tMOVD %d(R0), R10 // %s\n\tADD %s<<2, R10\n", in.field.offset, in.field.name, neonIndex[in.at.base])
	if in.at.dy != 0 || in.at.dz != 0 {
		fmt.Fprintf(n, "\tADD %s<<2, R10\n", n.step(in.at.link()))
	}
	return fmt.Sprintf("%d(R10)", 4*in.at.dx)
}

// mendEnd follows a load of the pixels to the left or right. At the chunk's end, it takes the outermost from the next chunk.
func (n *neon) mendEnd(in instruction, dst int) {
	const inner, outer = 3 * 4, (chunkLanes - 1) * 4 // bytes from the first value of a vector and a chunk to the last
	vectorsLeft, within, beyond, lane := 1, 4*4, inner-outer, 3
	if in.at.dx < 0 {
		vectorsLeft, within, beyond, lane = chunkVectors, -4, outer, 0
	}
	fmt.Fprintf(n, "\tADD %s<<2, R10, R11\n\tADD $%d, R11\n", n.step(in.at.link()), beyond)
	fmt.Fprintf(n, "\tADD $%d, R10\n\tCMP $%d, R9\n\tCSEL EQ, R11, R10, R10\n", within, vectorsLeft)
	fmt.Fprintf(n, "\tMOVWU (R10), R10\n\tVMOV R10, V%d.S[%d]\n", dst, lane)
}

func (n *neon) constant(v float32, dst int) {
	fmt.Fprintf(n, "\tMOVD $0x%08x, R10 // %g\n\tVDUP R10, V%d.S4\n", math.Float32bits(v), v, dst)
}

func (n *neon) move(from, to int) { fmt.Fprintf(n, "\tVMOV V%d.B16, V%d.B16\n", from, to) }

func (n *neon) instruction(in instruction) {
	dst := n.vector[in.dst]
	var args []int
	for _, r := range in.in {
		args = append(args, n.vector[r])
	}
	switch in.op {
	case opLoad:
		if in.at.base == atCount {
			n.address(in)
			fmt.Fprintf(n, "\tVLD1R (R10), [V%d.S4]\n", dst)
			return
		}
		fmt.Fprintf(n, "\tFMOVQ %s, F%d\n", n.address(in), dst)
		if in.at.dx != 0 {
			n.mendEnd(in, dst)
		}
	case opStore:
		fmt.Fprintf(n, "\tFMOVQ F%d, %s\n", args[0], n.address(in))
	case opScalar:
		fmt.Fprintf(n, "\tADD $%d, R0, R10 // %s\n\tVLD1R (R10), [V%d.S4]\n", in.field.offset, in.field.name, dst)
	case opConstant:
		n.constant(in.constant, dst)
	case opMove, opFlush:
		n.move(args[0], dst)
	case opMulAdd, opMulSub:
		n.move(args[0], dst)
		n.word(encodings[in.op], dst, args[1:]...)
	case opRsqrt:
		n.word(encodings[opSqrt], dst, args...)
		n.constant(1, neonScratch)
		n.word(encodings[opDiv], dst, neonScratch, dst)
	case opLoop:
		n.loops++
		fmt.Fprintf(n, "\tMOVD R3, R4\n\tMOVD ZR, R12\n\tMOVD %d(R0), R8\nlabel%d:\n", n.args.offset("Labels"), n.loops)
	case opEnd:
		fmt.Fprintf(n, "\tADD R7, R4\n\tADD $1, R12\n\tSUB $1, R8\n\tCBNZ R8, label%d\n", n.loops)
	default:
		n.word(encodings[in.op], dst, args...)
	}
}
