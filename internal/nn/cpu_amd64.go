package nn

import (
	"golang.org/x/sys/cpu"

	"scribblecut/internal/vector"
)

// kernelSets lists those that this processor can run, fastest first. Every processor with AVX2 can convert 16-bit floats.
func kernelSets() (sets []kernelSet) {
	if cpu.X86.HasAVX512F {
		sets = append(sets, kernelSet{"avx512", convolveAVX512, convolveTwoAVX512})
	}
	if vector.HasAssembly() {
		sets = append(sets, kernelSet{name: "avx2", oneBlock: convolveAVX2})
	}
	return append(sets, portable)
}
