package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"path/filepath"
	"slices"
)

// The layout of kernel.Chunk, in bytes. The chunks of a plain list end before chunkNext.
const (
	chunkShape  = 4
	chunkEnergy = 8
	chunkNext   = 16
	chunkPrev   = 28
	chunkEnd    = 40
)

const chunkLanes, laneBits = 16, 4

const sliceSize = 24 // bytes

// A field is a member of kernel.Args.
type field struct {
	name, kind string
	offset     int
}

// source is the parsed package kernel.
type source struct {
	files     *token.FileSet
	functions map[string]*ast.FuncDecl
	constants map[string]ast.Expr
	fields    map[string]field
	kernels   []*ast.FuncDecl
}

func parseSource() *source {
	src := &source{token.NewFileSet(), map[string]*ast.FuncDecl{}, map[string]ast.Expr{}, map[string]field{}, nil}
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
		if node.Name.Name == "Args" {
			src.layOut(node.Type.(*ast.StructType))
		}
	}
	return true
}

// layOut finds the offsets of a struct whose fields come in falling size.
func (src *source) layOut(args *ast.StructType) {
	sizes := map[string]int{"[]float32": sliceSize, "int": 8, "float32": 4}
	offset := 0
	for _, group := range args.Fields.List {
		kind := types.ExprString(group.Type)
		for _, name := range group.Names {
			if sizes[kind] == 0 || offset%min(sizes[kind], 8) != 0 {
				src.reject(name)
			}
			src.fields[name.Name] = field{name.Name, kind, offset}
			offset += sizes[kind]
		}
	}
}

// isGrid reports whether the kernels' pixels have neighbours.
func (src *source) isGrid() bool { return src.fields["NextX"].name != "" }

func (src *source) reject(node ast.Node) {
	log.Fatalf("%s: outside the subset of Go that kernels may use", src.files.Position(node.Pos()))
}
