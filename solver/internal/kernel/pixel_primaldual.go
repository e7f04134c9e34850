package kernel

// ALG1 (Chambolle–Pock) keeps the extrapolated field ū in G.

//kernel:vector
func primalDualPrime(a *Args, i, _ int) {
	for l := range a.Labels {
		j := i + l*a.Plane
		a.G[j] = a.U[j]
	}
}

// descend updates one label's sink flow, then its u and ū.
func descend(a *Args, j int, ps, capacity float32) {
	p := min(a.P[j]+a.Sigma*a.G[j], capacity)
	a.P[j] = p
	u := a.U[j]
	next := flush(u - a.Tau*(outflow(a, j)+(p-ps)))
	a.U[j] = next
	a.G[j] = next + (next - u)
}

//kernel:vector
func primalDualTwo(a *Args, i, _ int) {
	ct, cs := capacities(a, i)
	ps := min(a.Ps[i]+a.Sigma*(1-a.G[i]), cs)
	a.Ps[i] = ps
	descend(a, i, ps, ct)
}

//kernel:vector
func primalDualPotts(a *Args, i, _ int) {
	rest := float32(1)
	for l := range a.Labels {
		rest -= a.G[i+l*a.Plane]
	}
	ps := a.Ps[i] + a.Sigma*rest
	a.Ps[i] = ps
	for l := range a.Labels {
		j := i + l*a.Plane
		descend(a, j, ps, a.C[j])
	}
}
