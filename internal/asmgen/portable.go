package main

import (
	"bytes"
	"fmt"
	"strings"
)

var goTemplates = map[opcode]string{
	opMove: "$0", opAdd: "$0 + $1", opSub: "$0 - $1", opMul: "$0 * $1", opDiv: "$0 / $1", opMin: "min($0, $1)", opMax: "max($0, $1)",
	opMulAdd: "$0 + $1*$2", opMulSub: "$0 - $1*$2", opSqrt: "sqrt($0)", opRsqrt: "rsqrt($0)", opFlush: "flush($0)",
}

// pixelFunction writes a program as Go again.
func pixelFunction(p *program, name string) string {
	b := new(bytes.Buffer)
	results := ""
	if len(p.sums) > 0 {
		results = "(energy, gap float32)"
	}
	fmt.Fprintf(b, "func %s(a *Args, i, s int) %s {\n", name, results)
	declared := map[register]bool{}
	for _, in := range p.code {
		switch {
		case in.op == opLoop:
			b.WriteString("for l := range a.Labels {\nj := i + l*a.Plane\n")
		case in.op == opEnd:
			b.WriteString("}\n")
		case in.op == opStore:
			fmt.Fprintf(b, "%s = v%d\n", indexed(in), in.in[0])
		case declared[in.dst]:
			fmt.Fprintf(b, "v%d = %s\n", in.dst, expression(in))
		default:
			fmt.Fprintf(b, "v%d := %s\n", in.dst, expression(in))
			declared[in.dst] = true
		}
	}
	if len(p.sums) > 0 {
		fmt.Fprintf(b, "return v%d, v%d\n", p.sums[0], p.sums[1])
	}
	return b.String() + "}\n\n"
}

func indexed(in instruction) string {
	along := func(by int, axis string) string { return map[int]string{-1: "+a.Prev" + axis, 1: "+a.Next" + axis}[by] }
	start := map[base]string{atPixel: "i", atLabel: "j", atShape: "s"}[in.at.base]
	return "a." + in.field.name + "[" + start + along(in.at.dx, "X") + along(in.at.dy, "Y") + "]"
}

func expression(in instruction) string {
	switch in.op {
	case opLoad:
		return indexed(in)
	case opScalar:
		return "a." + in.field.name
	case opConstant:
		return fmt.Sprintf("float32(%g)", in.constant)
	}
	text := goTemplates[in.op]
	for k, r := range in.in {
		text = strings.ReplaceAll(text, fmt.Sprint("$", k), fmt.Sprint("v", r))
	}
	return text
}

// portableLoop runs a pixel function over tiles, or over a plain list of chunks.
func portableLoop(p *program, pixel string) string {
	loops, call := "for n := range chunks {\nc := &chunks[n]\n%s}", pixel+"(a, int(c.At)+lane, int(c.Shape)+lane)"
	if p.isGrid() {
		loops = "own := *a\nfor n := range tiles {\nt := &tiles[n]\nchunks := a.chunksOf(t, from, to)\n" +
			"for k := range chunks {\nc := &chunks[k]\n%s}\n}"
		call = pixel + "(&own, own.aim(t, c, lane), t.Shape+c.Shape+lane)"
	}
	body := "for lane := range Lanes {\n" + call + "\n}\n"
	if len(p.sums) > 0 {
		body = "var sums Sums\nfor lane := range Lanes {\nenergy, gap := " + call + "\nsums.Energy += energy\nsums.Gap += gap\n}\n" +
			"a.Sums[t.Sums+c.Number] = sums\n"
	}
	return fmt.Sprintf("func %s(%s) {\n%s\n}\n\n", symbol(p, "generic"), p.parameters(), fmt.Sprintf(loops, body))
}
