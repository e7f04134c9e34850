package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
)

type opcode int

const (
	opLoad     opcode = iota // dst ← field[at]
	opStore                  // field[at] ← in[0]
	opScalar                 // dst ← field, in every lane
	opConstant               // dst ← constant, in every lane
	opMove
	opAdd
	opSub
	opMul
	opDiv
	opMin
	opMax
	opMulAdd // in[0] + in[1]·in[2]
	opMulSub // in[0] − in[1]·in[2]
	opSqrt
	opRsqrt
	opFlush // only the portable kernels need it
	opLoop  // starts a loop over the labels
	opEnd
)

// base is what an index counts from.
type base int

const (
	atPixel base = iota
	atLabel
	atShape
	atCount // the loop's own counter: one value for all lanes
)

type index struct {
	base       base
	dx, dy, dz int
}

// A link is the step to the chunk that has a neighbour.
type link struct {
	side string // Next or Prev
	axis int
}

// link returns the zero value for the pixel itself.
func (at index) link() link {
	for axis, by := range [...]int{at.dx, at.dy, at.dz} {
		if by != 0 {
			return link{map[int]string{1: "Next", -1: "Prev"}[by], axis}
		}
	}
	return link{}
}

// in is the place of the link in a tile or a chunk, or with a suffix that of its mask.
func (l link) in(r record, suffix string) int { return r.offset(l.side+suffix) + l.axis*wordSize }

// register names a vector value; 0 is none.
type register int

type instruction struct {
	op       opcode
	dst      register
	in       []register
	field    field
	at       index
	constant float32
}

// A program is a kernel as straight-line vector code with label loops.
type program struct {
	*source
	name, suffix string
	code         []instruction
	sums         []register // results to total over each chunk
	registers    int
	absent       []string // the fields that an image lacks
}

func (p *program) parameters() string {
	if p.isGrid() {
		return "a *Args, tiles []Tile, from, to int"
	}
	return "a *Args, chunks []Chunk"
}

// indexes reports whether anything is counted from a base.
func (p *program) indexes(from base) bool {
	return slices.ContainsFunc(p.code, func(in instruction) bool { return in.at.base == from })
}

// links lists those that are used.
func (p *program) links() (used []link) {
	for _, in := range p.code {
		if l := in.at.link(); l != (link{}) && !slices.Contains(used, l) {
			used = append(used, l)
		}
	}
	return used
}

// A value is what an expression stands for: a vector, an index or a field.
type value struct {
	reg   register
	at    index
	field field
}

type scope map[string]value

type compiler struct{ *program }

func compile(src *source, decl *ast.FuncDecl) *program {
	if decl.Type.Results != nil && !src.isGrid() {
		src.reject(decl) // a plain list has no place for sums
	}
	c := compiler{&program{source: src, name: decl.Name.Name}}
	for _, result := range c.inline(decl, []value{{}, {at: index{base: atPixel}}, {at: index{base: atShape}}}) {
		c.sums = append(c.sums, result.reg)
	}
	return c.program
}

func (c compiler) emit(in instruction) value {
	c.registers++
	in.dst = register(c.registers)
	c.code = append(c.code, in)
	return value{reg: in.dst}
}

func (c compiler) apply(op opcode, in ...register) value { return c.emit(instruction{op: op, in: in}) }

func (c compiler) inline(decl *ast.FuncDecl, args []value) []value {
	vars := scope{}
	for _, group := range decl.Type.Params.List {
		for _, name := range group.Names {
			vars[name.Name], args = args[0], args[1:]
		}
	}
	return c.block(decl.Body, vars)
}

func (c compiler) block(body *ast.BlockStmt, vars scope) []value {
	for _, statement := range body.List {
		switch s := statement.(type) {
		case *ast.ReturnStmt:
			return c.values(s.Results, vars)
		case *ast.ExprStmt:
			c.values([]ast.Expr{s.X}, vars)
		case *ast.AssignStmt:
			c.assign(s, vars)
		case *ast.RangeStmt:
			c.loop(s, vars)
		default:
			c.reject(s)
		}
	}
	return nil
}

// loop gives each outer variable that the body assigns a register of its own,
// which carries it from one label to the next.
func (c compiler) loop(s *ast.RangeStmt, outer scope) {
	if types.ExprString(s.X) != "a.Labels" {
		c.reject(s)
	}
	var carried []string
	for _, statement := range s.Body.List {
		if assignment, ok := statement.(*ast.AssignStmt); ok && assignment.Tok != token.DEFINE {
			for _, target := range assignment.Lhs {
				name := types.ExprString(target)
				if outer[name].reg != 0 {
					carried = append(carried, name)
					outer[name] = c.apply(opMove, outer[name].reg)
				}
			}
		}
	}
	inner := scope{}
	for name, v := range outer {
		inner[name] = v
	}
	inner[types.ExprString(s.Key)] = value{at: index{base: atCount}}
	c.code = append(c.code, instruction{op: opLoop})
	c.block(s.Body, inner)
	for _, name := range carried {
		c.code = append(c.code, instruction{op: opMove, dst: outer[name].reg, in: []register{inner[name].reg}})
	}
	c.code = append(c.code, instruction{op: opEnd})
}

func (c compiler) assign(s *ast.AssignStmt, vars scope) {
	right := s.Rhs
	operators := map[token.Token]token.Token{token.ADD_ASSIGN: token.ADD, token.SUB_ASSIGN: token.SUB, token.MUL_ASSIGN: token.MUL}
	op, compound := operators[s.Tok]
	if compound {
		right = []ast.Expr{&ast.BinaryExpr{X: s.Lhs[0], Op: op, Y: s.Rhs[0]}}
	} else if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		c.reject(s)
	}
	for k, v := range c.values(right, vars) {
		switch target := s.Lhs[k].(type) {
		case *ast.Ident:
			vars[target.Name] = v
		case *ast.IndexExpr:
			c.code = append(c.code, instruction{
				op: opStore, in: []register{v.reg}, field: c.value(target.X, vars).field, at: c.value(target.Index, vars).at,
			})
		default:
			c.reject(s)
		}
	}
}

func (c compiler) values(list []ast.Expr, vars scope) (all []value) {
	for _, e := range list {
		if call, ok := e.(*ast.CallExpr); ok {
			all = append(all, c.call(call, vars)...)
		} else {
			all = append(all, c.value(e, vars))
		}
	}
	return all
}

func (c compiler) call(call *ast.CallExpr, vars scope) []value {
	name, args := types.ExprString(call.Fun), c.values(call.Args, vars)
	if name == "float32" {
		return args
	}
	if op, ok := map[string]opcode{"min": opMin, "max": opMax, "sqrt": opSqrt, "rsqrt": opRsqrt, "flush": opFlush}[name]; ok {
		var in []register
		for _, arg := range args {
			in = append(in, arg.reg)
		}
		return []value{c.apply(op, in...)}
	}
	if c.functions[name] == nil {
		c.reject(call)
	}
	return c.inline(c.functions[name], args)
}

func (c compiler) value(e ast.Expr, vars scope) value {
	switch e := ast.Unparen(e).(type) {
	case *ast.BasicLit:
		if number, err := strconv.ParseFloat(e.Value, 32); err == nil {
			return c.emit(instruction{op: opConstant, constant: float32(number)})
		}
	case *ast.Ident:
		if v, ok := vars[e.Name]; ok {
			return v
		}
		constant := c.constants[e.Name]
		if constant != nil {
			return c.value(constant, nil)
		}
	case *ast.SelectorExpr:
		f := c.args.fields[e.Sel.Name]
		if f.kind == "float32" {
			return c.emit(instruction{op: opScalar, field: f})
		}
		return value{field: f}
	case *ast.IndexExpr:
		return c.emit(instruction{op: opLoad, field: c.value(e.X, vars).field, at: c.value(e.Index, vars).at})
	case *ast.CallExpr:
		return c.call(e, vars)[0]
	case *ast.BinaryExpr:
		return c.binary(e, vars)
	}
	c.reject(e)
	return value{}
}

func (c compiler) binary(e *ast.BinaryExpr, vars scope) value {
	left := c.value(e.X, vars)
	if left.reg == 0 {
		return value{at: c.offset(left.at, e)}
	}
	if product, ok := ast.Unparen(e.Y).(*ast.BinaryExpr); ok && product.Op == token.MUL {
		if op, ok := map[token.Token]opcode{token.ADD: opMulAdd, token.SUB: opMulSub}[e.Op]; ok {
			return c.apply(op, left.reg, c.value(product.X, vars).reg, c.value(product.Y, vars).reg)
		}
	}
	op, ok := map[token.Token]opcode{token.ADD: opAdd, token.SUB: opSub, token.MUL: opMul, token.QUO: opDiv}[e.Op]
	if !ok {
		c.reject(e)
	}
	return c.apply(op, left.reg, c.value(e.Y, vars).reg)
}

var neighbours = map[string]index{
	"a.NextX": {dx: 1}, "a.NextY": {dy: 1}, "a.NextZ": {dz: 1}, "a.PrevX": {dx: -1}, "a.PrevY": {dy: -1}, "a.PrevZ": {dz: -1},
}

func (c compiler) offset(at index, e *ast.BinaryExpr) index {
	text := types.ExprString(e.Y)
	next, isNeighbour := neighbours[text]
	if e.Op != token.ADD || at != (index{base: at.base}) || !isNeighbour && text != "l * a.Plane" {
		c.reject(e)
	}
	next.base = at.base
	if !isNeighbour {
		next.base = atLabel
	}
	return next
}
