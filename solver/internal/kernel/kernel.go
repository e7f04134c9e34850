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

// A Chunk is Lanes neighbouring pixels of one row. Chunks may lie anywhere in memory, so each says where its neighbours are.
type Chunk struct {
	At    int32 // the place of the first pixel in a plane, in units of Lanes
	Shape int32 // index of the first pixel in the shape tables

	Energy, Gap float32 // sums over the chunk, written by the measuring kernels

	Next, Prev [3]int32 // from At to the neighbouring chunks along x, y and z; beyond the grid those are zeros
}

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

	Plane, Labels int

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

// aim sets the steps to the neighbours of one of a chunk's pixels, and returns its index.
func (a *Args) aim(c *Chunk, lane int) int {
	a.NextX, a.PrevX = 1, -1
	switch lane {
	case 0:
		a.PrevX = int(c.Prev[0])*Lanes + Lanes - 1
		a.NextY, a.PrevY = int(c.Next[1])*Lanes, int(c.Prev[1])*Lanes
		a.NextZ, a.PrevZ = int(c.Next[2])*Lanes, int(c.Prev[2])*Lanes
	case Lanes - 1:
		a.NextX = int(c.Next[0])*Lanes - lane
	}
	return int(c.At)*Lanes + lane
}

// Func runs one kernel on every chunk, in order.
type Func func(a *Args, chunks []Chunk)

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
