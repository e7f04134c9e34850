// Package kernel holds the solver's inner loops.
//
// Each loop is written once, in a pixel_*.go file, as a Go function of one
// voxel. That function is the portable kernel for volumes. From the same source internal/asmgen
// derives the one for images, and compiles both to AVX2, AVX-512 and NEON.
package kernel

//go:generate go run scribblecut/internal/asmgen

import (
	"fmt"
	"math"
	"strings"
)

// Lanes is the number of pixels in a Chunk.
const Lanes = 16

// A Tile is some chunks that lie together in memory. Tiles may lie anywhere, so each says where its neighbours are.
// Its layers are rows in an image, and slices in a volume.
type Tile struct {
	At, Shape  int    // the index of its first pixel in a plane, and in the shape tables
	Next, Prev [3]int // from At to the neighbouring tiles along x, y and z; beyond the grid those are zeros

	Layer        int // the grid's layer that is its first
	Chunks, Rows int // the first of Args.Chunks that describe it, and how many each layer has
	Sums         int // the first of Args.Sums that are its own
}

// A Chunk is Lanes neighbouring pixels of one row, as seen from their tile.
type Chunk struct {
	Number    int
	At, Shape int // added to the tile's

	// The steps to the neighbouring chunks along y and z. The masks are all ones where the tile's own step must be added, and else 0.
	Next, Prev, NextMask, PrevMask [3]int
}

// Sums are those over a chunk's pixels.
type Sums struct{ Energy, Gap float32 }

// Args is everything a kernel reads or writes. A per-label array holds its planes Plane apart; two labels
// need only one such plane. The vector kernels may read one value before and after any chunk.
//
// The planes must be interleaved in this order, each starting Lanes values after the one before, without Qz and Bz in an image.
// So must the shape tables. The x86 kernels then reach all of them from one register.
type Args struct {
	W             []float32 // edge weights
	Ps            []float32 // source flow
	U, Qx, Qy, Qz []float32 // per label: the field and its feasible flow
	C             []float32 // per label: the sink flow's capacity; for two labels, that less the source's
	G             []float32 // per label: what one stage of an iteration hands to the next
	P             []float32 // per label: sink flow
	V, Bx, By, Bz []float32 // per label, rPDRQ only: u between sweeps, and the barred flow

	// Shape tables: 1 where the pixel has that neighbour or colour, else 0.
	Right, Down, Back, Red, Black []float32
	// Shape tables: Red and Black over the diagonal of rPDRQ's system.
	RedGain, BlackGain []float32

	Chunks []Chunk
	Sums   []Sums // written by the measuring kernels

	Plane, Labels int
	Layers        int // in a tile

	// From a pixel's index to those of its neighbours. Only the portable kernels set these, in a copy of their own.
	NextX, NextY, NextZ, PrevX, PrevY, PrevZ int

	InvX, InvY, InvZ    float32 // 1 over the spacing
	InvXX, InvYY, InvZZ float32 // and its square
	Alpha, Rho          float32
	FlowStep            float32 // the factor on ∇G in the flow update
	InvC, RC            float32 // 1/c and r·c
	Sigma, Tau, Shift   float32
	Usable, Cut         float32 // the shares of a margin and of the slack that shortening a flow may use
	InvTau, N, InvN     float32 // N is the number of labels
}

// chunksOf returns those of a tile's chunks that are in some of the grid's layers.
func (a *Args) chunksOf(t *Tile, from, to int) []Chunk {
	return a.Chunks[t.Chunks:][max(from-t.Layer, 0)*t.Rows : min(to-t.Layer, a.Layers)*t.Rows]
}

// aim sets the steps to the neighbours of one of a chunk's pixels, and returns its index.
func (a *Args) aim(t *Tile, c *Chunk, lane int) int {
	a.NextX, a.PrevX = 1, -1
	switch lane {
	case 0:
		a.PrevX = t.Prev[0] + Lanes - 1
		a.NextY, a.PrevY = c.Next[1]+t.Next[1]&c.NextMask[1], c.Prev[1]+t.Prev[1]&c.PrevMask[1]
		a.NextZ, a.PrevZ = c.Next[2]+t.Next[2]&c.NextMask[2], c.Prev[2]+t.Prev[2]&c.PrevMask[2]
	case Lanes - 1:
		a.NextX = t.Next[0] - lane
	}
	return t.At + c.At + lane
}

// Func runs one kernel on the layers from one to before another. Each of the tiles must have some of them.
type Func func(a *Args, tiles []Tile, from, to int)

// A Set holds every kernel for one instruction set.
type Set struct {
	Name          string
	Image, Volume Kernels
}

// Available lists the kernel sets this processor can run, the fastest first.
func Available() []*Set {
	return append(vectorSets(), &generic)
}

// Select returns the named set, or the fastest one for an empty name.
func Select(name string) (*Set, error) {
	var names []string
	for _, set := range Available() {
		if name == "" || name == set.Name {
			return set, nil
		}
		names = append(names, set.Name)
	}
	return nil, fmt.Errorf("kernel %q does not run on this processor; choose from %s", name, strings.Join(names, ", "))
}

// The generator treats the next three functions as machine instructions.

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

func rsqrt(x float32) float32 { return 1 / sqrt(x) }

// flush rounds vanishing values to zero before they become slow denormals.
// The x86 kernels set the processor's flush-to-zero mode instead.
func flush(x float32) float32 { return x + 1e-10 - 1e-10 }
