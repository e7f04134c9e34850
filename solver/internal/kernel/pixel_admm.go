package kernel

// The ADMM family keeps G = div q + e − u/c, whose gradient moves the flow.

//kernel:vector
func admmPrime(a *Args, i, _ int) {
	ps := a.Ps[i]
	for l := range a.Labels {
		j := i + l*a.Plane
		a.G[j] = outflow(a, j) + (a.P[j] - ps) - a.U[j]*a.InvC
	}
}

// ascend stores the multiplier u after a step of r·c against the residual.
func ascend(a *Args, j int, u, residual, imbalance float32) {
	next := flush(u - a.RC*residual)
	a.U[j] = next
	a.G[j] = imbalance - next*a.InvC
}

// admmTwo is pADMMI, rpADMMI and rpADMMII, which differ only in ρ and r.
//
//kernel:vector
func admmTwo(a *Args, i, _ int) {
	d := outflow(a, i)
	u, pt, ps := a.U[i], a.P[i], a.Ps[i]
	e := pt - ps
	relaxed := a.Rho * (e + d)
	z := relaxed - u*a.InvC
	ct, cs := capacities(a, i)
	pt = min(pt-0.5*z, ct)
	ps = min(ps+0.5*(z+a.InvC), cs)
	a.P[i] = pt
	a.Ps[i] = ps
	next := pt - ps
	ascend(a, i, u, (next-e)+relaxed, next+d)
}

//kernel:vector
func admmPotts(a *Args, i, _ int) {
	ps := a.Ps[i]
	sum := a.InvC
	for l := range a.Labels {
		j := i + l*a.Plane
		d := outflow(a, j)
		a.G[j] = d
		sum += a.Rho*((a.P[j]-ps)+d) - a.U[j]*a.InvC
	}
	nextPs := ps + sum*(0.5*a.InvN)
	a.Ps[i] = nextPs
	for l := range a.Labels {
		j := i + l*a.Plane
		d, u, p := a.G[j], a.U[j], a.P[j]
		e := p - ps
		relaxed := a.Rho * (e + d)
		p = min(p-0.5*(relaxed-u*a.InvC), a.C[j])
		a.P[j] = p
		next := p - nextPs
		ascend(a, j, u, (next-e)+relaxed, next+d)
	}
}

// classicTwo is pADMM-TY, in which each line uses the newest values.
//
//kernel:vector
func classicTwo(a *Args, i, _ int) {
	d, u := outflow(a, i), a.U[i]
	pull := d - u*a.InvC
	ct, cs := capacities(a, i)
	ps := min(a.P[i]+(pull+a.InvC), cs)
	pt := min(ps-pull, ct)
	a.Ps[i] = ps
	a.P[i] = pt
	imbalance := (pt - ps) + d
	ascend(a, i, u, imbalance, imbalance)
}

//kernel:vector
func classicPotts(a *Args, i, _ int) {
	ps := a.Ps[i]
	sum := a.InvC
	for l := range a.Labels {
		j := i + l*a.Plane
		d := outflow(a, j)
		pull := d - a.U[j]*a.InvC
		p := min(ps-pull, a.C[j])
		a.G[j] = d
		a.P[j] = p
		sum += (p - ps) + pull
	}
	ps += sum * a.InvN
	a.Ps[i] = ps
	for l := range a.Labels {
		j := i + l*a.Plane
		imbalance := (a.P[j] - ps) + a.G[j]
		ascend(a, j, a.U[j], imbalance, imbalance)
	}
}
