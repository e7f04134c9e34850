package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"path/filepath"
	"slices"
	"strings"
)

const chunkLanes = 16

const (
	wordShift, floatShift = 3, 2
	wordSize, floatSize   = 1 << wordShift, 1 << floatShift // bytes
	sliceSize             = 3 * wordSize
)

// A field is a member of a struct.
type field struct {
	name, kind string
	offset     int
}

// A record is the layout of a struct.
type record struct {
	fields map[string]field
	size   int
}

// offset is that of a field that must exist.
func (r record) offset(name string) int {
	f, ok := r.fields[name]
	if !ok {
		log.Fatalf("there is no field %s", name)
	}
	return f.offset
}

// source is the parsed package kernel.
type source struct {
	files             *token.FileSet
	functions         map[string]*ast.FuncDecl
	constants         map[string]ast.Expr
	args, tile, chunk record
	kernels           []*ast.FuncDecl
}

func parseSource() *source {
	src := &source{files: token.NewFileSet(), functions: map[string]*ast.FuncDecl{}, constants: map[string]ast.Expr{}}
	names, _ := filepath.Glob("pixel_*.go") // the pattern is valid
	for _, name := range append(names, "kernel.go") {
		file, err := parser.ParseFile(src.files, name, nil, parser.ParseComments)
		if err != nil {
			log.Fatal(err)
		}
		ast.Inspect(file, src.collect)
	}
	return src
}

func (src *source) collect(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.FuncDecl:
		src.functions[node.Name.Name] = node
		if node.Doc != nil && slices.ContainsFunc(node.Doc.List, func(c *ast.Comment) bool { return c.Text == "//kernel:vector" }) {
			src.kernels = append(src.kernels, node)
		}
		return false
	case *ast.ValueSpec:
		src.constants[node.Names[0].Name] = node.Values[0]
	case *ast.TypeSpec:
		if r := map[string]*record{"Args": &src.args, "Tile": &src.tile, "Chunk": &src.chunk}[node.Name.Name]; r != nil {
			*r = src.layOut(node.Type.(*ast.StructType))
		}
	}
	return true
}

// layOut finds the offsets of a struct whose fields come in falling size.
func (src *source) layOut(members *ast.StructType) record {
	sizes := map[string]int{"[3]int": 3 * wordSize, "int": wordSize, "int32": 4, "float32": floatSize}
	r := record{fields: map[string]field{}}
	for _, group := range members.Fields.List {
		kind := types.ExprString(group.Type)
		if strings.HasPrefix(kind, "[]") {
			sizes[kind] = sliceSize
		}
		for _, name := range group.Names {
			if sizes[kind] == 0 || r.size%min(sizes[kind], wordSize) != 0 {
				src.reject(name)
			}
			r.fields[name.Name] = field{name.Name, kind, r.size}
			r.size += sizes[kind]
		}
	}
	return r
}

// isGrid reports whether the kernels run over tiles, whose pixels have neighbours, and not over a plain list of chunks.
func (src *source) isGrid() bool { return src.tile.size > 0 }

func (src *source) reject(node ast.Node) {
	log.Fatalf("%s: outside the subset of Go that kernels may use", src.files.Position(node.Pos()))
}
