package main

import "slices"

// What an image lacks, and what is 1 in it.
var (
	depthFields = []string{"Qz", "Bz", "Back"}
	unitFields  = []string{"InvX", "InvY", "InvZ", "InvXX", "InvYY", "InvZZ"}
)

// flatten makes a volume's kernel into an image's: all that is in another slice is
// zero, and the spacing is 1. What then has no effect is left out.
func flatten(volume *program) *program {
	f := folder{known: map[register]float32{}, same: map[register]register{}}
	flat := *volume
	flat.code, flat.absent = nil, depthFields
	for _, in := range volume.code {
		in.in = f.renamed(in.in)
		absent := in.at.dz != 0 || slices.Contains(depthFields, in.field.name)
		switch {
		case in.op == opStore && absent:
			continue
		case in.op == opLoad && absent:
			in = instruction{op: opConstant, dst: in.dst}
		case in.op == opScalar && slices.Contains(unitFields, in.field.name):
			in = instruction{op: opConstant, dst: in.dst, constant: 1}
		}
		flat.code = append(flat.code, f.fold(in))
	}
	flat.sums = f.renamed(volume.sums)
	flat.dropUnused()
	return &flat
}

// A folder knows which values are constants, and which are others under a new name.
type folder struct {
	known map[register]float32
	same  map[register]register
}

func (f folder) renamed(registers []register) (out []register) {
	for _, r := range registers {
		if other, ok := f.same[r]; ok {
			r = other
		}
		out = append(out, r)
	}
	return out
}

func (f folder) fold(in instruction) instruction {
	is := func(k int, want float32) bool {
		value, ok := f.known[in.in[k]]
		return ok && value == want
	}
	sum := map[opcode]opcode{opMulAdd: opAdd, opMulSub: opSub}[in.op]
	fused := in.op == opMulAdd || in.op == opMulSub
	switch {
	case in.op == opConstant:
		f.known[in.dst] = in.constant
	case fused && (is(1, 0) || is(2, 0)), (in.op == opAdd || in.op == opSub) && is(1, 0), in.op == opMul && (is(1, 1) || is(0, 0)):
		f.same[in.dst] = in.in[0]
	case in.op == opAdd && is(0, 0), in.op == opMul && (is(0, 1) || is(1, 0)):
		f.same[in.dst] = in.in[1]
	case fused && is(2, 1):
		return f.fold(instruction{op: sum, dst: in.dst, in: in.in[:2]})
	}
	return in
}

func (p *program) dropUnused() {
	needed := map[register]bool{0: true} // which stands for stores and loops
	for _, r := range p.sums {
		needed[r] = true
	}
	for before := 0; before != len(needed); {
		before = len(needed)
		for _, in := range p.code {
			for k := 0; needed[in.dst] && k < len(in.in); k++ {
				needed[in.in[k]] = true
			}
		}
	}
	p.code = slices.DeleteFunc(p.code, func(in instruction) bool { return !needed[in.dst] })
}
