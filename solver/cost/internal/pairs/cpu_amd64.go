package pairs

import "scribblecut/solver/internal/kernel"

// available follows the solver's choice.
func available() (sets []*Kernels) {
	for _, set := range kernel.Available() {
		sets = append(sets, map[string]*Kernels{"avx512": &avx512, "avx2": &avx2, "generic": &generic}[set.Name])
	}
	return sets
}
