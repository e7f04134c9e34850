package pairs

import "math"

//go:generate go run scribblecut/internal/asmgen

// Lanes is the number of regions in a Chunk.
const Lanes = 16

// A Chunk is Lanes regions.
type Chunk struct{ At, Shape int32 }

// Args is everything that a kernel reads or writes.
type Args struct {
	L, A, B, T, X, Y []float32 // each region's look and place
	Sum, Total       []float32 // each region's results

	SampleL, SampleA, SampleB, SampleT, SampleX, SampleY []float32
	Weight, Value                                        []float32 // of each sample

	Labels int // the number of samples, under the name that the generator loops over
}

// Func runs one kernel on every chunk.
type Func func(a *Args, chunks []Chunk)

// The generator treats this as a machine instruction.
func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
