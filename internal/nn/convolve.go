package nn

import (
	"encoding/binary"

	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
)

//go:generate go run scribblecut/internal/asmgen -out convolve_amd64.s -stubs stubs_amd64.go -pkg nn

// A kernel computes a tile of pixels for a block of output channels.
const (
	tilePixels    = 8
	blockChannels = 16
	blockRowBytes = 2 * blockChannels
)

type kernel func(out, in []float32, weights []byte, spans, to, from []int, residual bool, floor float32)

// A kernelSet is for one instruction set.
type kernelSet struct {
	name      string
	oneBlock  kernel
	twoBlocks kernel // nil where the registers are too few
}

var portable = kernelSet{name: "portable", oneBlock: convolvePortable}

// convolvePortable is what every kernel does. Pixel p reads the values of in that the spans list, as pairs of
// a start and an end counted from from[p], and writes its channels at to[p] in out. The weights are 16-bit floats:
// a row of biases, and then a row for each value read. If residual, it adds to what is in out. Floor is the least result.
func convolvePortable(out, in []float32, weights []byte, spans, to, from []int, residual bool, floor float32) {
	nextRow := func() (row [blockChannels]float32) {
		for c := range row {
			row[c] = plane.Half(binary.LittleEndian.Uint16(weights[2*c:]))
		}
		weights = weights[blockRowBytes:]
		return row
	}
	var sums [tilePixels][blockChannels]float32
	biases := nextRow()
	for p := range sums {
		sums[p] = biases
	}
	for ; len(spans) > 0; spans = spans[2:] {
		for x := spans[0]; x < spans[1]; x++ {
			row := nextRow()
			for p := range sums {
				value := in[from[p]+x]
				for c, weight := range &row {
					sums[p][c] += weight * value
				}
			}
		}
	}
	for p := range sums {
		for c, sum := range &sums[p] {
			if residual {
				sum += out[to[p]+c]
			}
			out[to[p]+c] = max(sum, floor)
		}
	}
}

// A convolution is one layer, bound to the tensors that it reads and writes.
type convolution struct {
	in, out         *tensor
	weights         []byte
	spans, to, from []int
	residual        bool
	floor           float32
}

func (c *convolution) run(set kernelSet, threads int) {
	convolve, channels := set.oneBlock, blockChannels
	if set.twoBlocks != nil && c.out.channels%(2*blockChannels) == 0 {
		convolve, channels = set.twoBlocks, 2*blockChannels
	}
	blocks := c.out.channels / channels
	blockBytes := len(c.weights) / blocks
	parallel.Rows(len(c.to)/tilePixels, threads, func(firstTile, endTile int) {
		for block := range blocks {
			out, weights := c.out.values[block*channels:], c.weights[block*blockBytes:][:blockBytes]
			for p := firstTile * tilePixels; p < endTile*tilePixels; p += tilePixels {
				convolve(out, c.in.values, weights, c.spans, c.to[p:], c.from[p:], c.residual, c.floor)
			}
		}
	})
}
