package nn

//go:noescape
func convolveNEON(out, in []float32, weights []byte, spans, to, from []int, residual bool, floor float32)

func kernelSets() []kernelSet { return []kernelSet{{name: "neon", oneBlock: convolveNEON}, portable} }
