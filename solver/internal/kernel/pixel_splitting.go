package kernel

// rPDRQ keeps the right-hand side of its linear system in G and the barred
// duals in Bx, By, P and Ps. Its red, black and red sweeps go from U to V and
// back, because a vector load that overlaps the last store would stall.

func neighbours(a *Args, f []float32, j, s int) float32 {
	return (f[j-1]*a.Left[s] + f[j+1]*a.Right[s]) + (f[j-a.Row]*a.Up[s] + f[j+a.Row]*a.Down[s])
}

func relaxRed(a *Args, j, s int, rhs float32) {
	a.V[j] = a.RedGain[s]*(rhs+neighbours(a, a.U, j, s)) + a.Black[s]*a.U[j]
}

func inflow(a *Args, j int, ps float32) float32 {
	return ((ps - a.P[j]) - divergence(a, a.Bx, a.By, j)) * a.InvTau
}

//kernel:vector
func splitStartTwo(a *Args, i, s int) {
	rhs := inflow(a, i, a.Ps[i])
	a.G[i] = rhs
	relaxRed(a, i, s, rhs)
}

//kernel:vector
func splitStartPotts(a *Args, i, s int) {
	ps, total := a.Ps[i], sumOverLabels(a, a.U, i)
	for l := range a.Labels {
		j := i + l*a.Plane
		rhs := inflow(a, j, ps) + (a.N*a.U[j] - total)
		a.G[j] = rhs
		relaxRed(a, j, s, rhs)
	}
}

func sumOverLabels(a *Args, f []float32, i int) float32 {
	total := float32(0)
	for l := range a.Labels {
		total += f[i+l*a.Plane]
	}
	return total
}

//kernel:vector
func splitBlack(a *Args, i, s int) {
	for l := range a.Labels {
		j := i + l*a.Plane
		a.U[j] = a.BlackGain[s]*(a.G[j]+neighbours(a, a.V, j, s)) + a.Red[s]*a.V[j]
	}
}

//kernel:vector
func splitRed(a *Args, i, s int) {
	for l := range a.Labels {
		j := i + l*a.Plane
		relaxRed(a, j, s, a.G[j])
	}
}

// reflect updates one label's barred flow and sink flow, and returns its u.
func reflect(a *Args, j, s int, radius float32) float32 {
	ux, uy := gradient(a, a.V, j, s)
	bx, by := a.Bx[j], a.By[j]
	x1, y1 := bx-a.Tau*ux, by-a.Tau*uy
	qx, qy := project(x1-a.Tau*ux, y1-a.Tau*uy, radius)
	a.Qx[j] = qx
	a.Qy[j] = qy
	a.Bx[j] = flush(bx + a.Rho*(qx-x1))
	a.By[j] = flush(by + a.Rho*(qy-y1))

	u, p := flush(a.V[j]), a.P[j]
	a.U[j] = u
	step := a.Tau * u
	a.P[j] = flush(p + a.Rho*min(step, (a.C[j]-p)-step))
	return u
}

//kernel:vector
func splitDualTwo(a *Args, i, s int) {
	step := a.Tau * reflect(a, i, s, a.Alpha*a.W[i])
	ps := a.Ps[i]
	a.Ps[i] = flush(ps + a.Rho*min(a.Tau-step, (a.Cs[i]-ps)+step))
}

//kernel:vector
func splitDualPotts(a *Args, i, s int) {
	radius := a.Alpha * a.W[i]
	rest := float32(1)
	for l := range a.Labels {
		rest -= reflect(a, i+l*a.Plane, s, radius)
	}
	a.Ps[i] += a.Rho * a.Tau * rest
}

// splitShift adds Shift·Ku to the source and sink flows: −τ bars them and +τ
// undoes that.
//
//kernel:vector
func splitShift(a *Args, i, _ int) {
	for l := range a.Labels {
		j := i + l*a.Plane
		a.P[j] += a.Shift * a.U[j]
	}
	a.Ps[i] -= a.Shift * sumOverLabels(a, a.U, i)
}

// splitPrime derives the barred flow from the feasible one.
//
//kernel:vector
func splitPrime(a *Args, i, s int) {
	for l := range a.Labels {
		j := i + l*a.Plane
		ux, uy := gradient(a, a.U, j, s)
		a.Bx[j] = a.Qx[j] + a.Tau*ux
		a.By[j] = a.Qy[j] + a.Tau*uy
		a.V[j] = a.U[j]
	}
}
