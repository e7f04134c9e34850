//go:build !amd64 && !arm64

package pairs

func available() []*Kernels { return []*Kernels{&generic} }
