package solver

import "scribblecut/solver/internal/kernel"

// A chunk's planes lie in the order that kernel.Args gives: the weights and the source flow, and then those of one label after another.
const (
	weightPlane = iota
	sourcePlane
	sharedPlanes
)

// fieldCount is the number of planes of u: two labels share one.
func fieldCount(labels int) int {
	if labels == 2 {
		return 1
	}
	return labels
}

// planesOfLabel is how many each label has: u, the flow, the cost, G and the sink flow, and for rPDRQ V and the barred flow.
func (l layout) planesOfLabel(splitting bool) int {
	if splitting {
		return 5 + 2*l.axes()
	}
	return 4 + l.axes()
}

func (s *store) fieldPlane(label int) int      { return sharedPlanes + label*s.labelPlanes }
func (s *store) flowPlane(label, axis int) int { return s.fieldPlane(label) + 1 + axis }
func (g *grid) costPlane(label int) int        { return g.flowPlane(label, g.axes()) }
func (g *grid) sparePlane(label int) int       { return g.costPlane(label) + 1 } // G
func (g *grid) sinkPlane(label int) int        { return g.costPlane(label) + 2 }

// stateCount is the number of planes of u and the flow.
func (g *grid) stateCount() int { return (1 + g.axes()) * g.Labels }

// statePlane is one of those, counted through all labels' u, then their flow along x, and so on.
func (g *grid) statePlane(k int) int { return g.fieldPlane(k%g.Labels) + k/g.Labels }

// pointKernels gives the kernels their view of the planes.
func (g *grid) pointKernels() {
	rest := g.values[kernel.Lanes:]
	point := func(arrays ...*[]float32) {
		for _, array := range arrays {
			*array, rest = rest, rest[kernel.Lanes:]
		}
	}
	point(&g.W, &g.Ps)
	point([]*[]float32{&g.U, &g.Qx, &g.Qy, &g.Qz}[:1+g.axes()]...)
	point(&g.C, &g.G, &g.P)
	if g.splitting {
		point([]*[]float32{&g.V, &g.Bx, &g.By, &g.Bz}[:1+g.axes()]...)
	}
	g.Plane = g.labelPlanes * kernel.Lanes
}
