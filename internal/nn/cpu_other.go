//go:build !amd64 && !arm64

package nn

func kernelSets() []kernelSet { return []kernelSet{portable} }
