package pairs

func available() []*Kernels { return []*Kernels{&neon, &generic} }
