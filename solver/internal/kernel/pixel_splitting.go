package kernel

// rPDRQ keeps the right-hand side of its linear system in G and the barred
// duals in Bx, By, Bz, P and Ps. Its red, black and red sweeps go from U to V and
// back, because a vector load that overlaps the last store would stall.

// neighbours needs no masks, since U and V are zero outside the grid.
func neighbours(a *Args, f []float32, j int) float32 {
	return (f[j+a.PrevX]+f[j+a.NextX])*a.InvXX + (f[j+a.PrevY]+f[j+a.NextY])*a.InvYY + (f[j+a.PrevZ]+f[j+a.NextZ])*a.InvZZ
}

func relaxRed(a *Args, j, s int, rhs float32) {
	a.V[j] = a.RedGain[s]*(rhs+neighbours(a, a.U, j)) + a.Black[s]*a.U[j]
}

func inflow(a *Args, j int, ps float32) float32 {
	return ((ps - a.P[j]) - divergence(a, a.Bx, a.By, a.Bz, j)) * a.InvTau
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
		a.U[j] = a.BlackGain[s]*(a.G[j]+neighbours(a, a.V, j)) + a.Red[s]*a.V[j]
	}
}

//kernel:vector
func splitRed(a *Args, i, s int) {
	for l := range a.Labels {
		j := i + l*a.Plane
		relaxRed(a, j, s, a.G[j])
	}
}

// reflect updates one label's barred flow and sink flow. It returns its u and its feasible flow.
func reflect(a *Args, j, s int, radius, capacity float32) (u, qx, qy, qz float32) {
	ux, uy, uz := gradient(a, a.V, j, s)
	bx, by, bz := a.Bx[j], a.By[j], a.Bz[j]
	x1, y1, z1 := bx-a.Tau*ux, by-a.Tau*uy, bz-a.Tau*uz
	qx, qy, qz = project(x1-a.Tau*ux, y1-a.Tau*uy, z1-a.Tau*uz, radius)
	a.Bx[j] = flush(bx + a.Rho*(qx-x1))
	a.By[j] = flush(by + a.Rho*(qy-y1))
	a.Bz[j] = flush(bz + a.Rho*(qz-z1))
	u, p := flush(a.V[j]), a.P[j]
	step := a.Tau * u
	a.P[j] = flush(p + a.Rho*min(step, (capacity-p)-step))
	return u, qx, qy, qz
}

// publish stores what only the gap and the result need, so the iterations before a round's last leave it out.
func publish(a *Args, j int, u, qx, qy, qz float32) {
	a.U[j] = u
	a.Qx[j] = qx
	a.Qy[j] = qy
	a.Qz[j] = qz
}

func dualTwo(a *Args, i, s int) (u, qx, qy, qz float32) {
	ct, cs := capacities(a, i)
	u, qx, qy, qz = reflect(a, i, s, a.Alpha*a.W[i], ct)
	step, ps := a.Tau*u, a.Ps[i]
	a.Ps[i] = flush(ps + a.Rho*min(a.Tau-step, (cs-ps)+step))
	return u, qx, qy, qz
}

// splitDualTwo leaves U as it is, since the next sweep reads only its black pixels.
//
//kernel:vector
func splitDualTwo(a *Args, i, s int) { dualTwo(a, i, s) }

//kernel:vector
func splitLastTwo(a *Args, i, s int) {
	u, qx, qy, qz := dualTwo(a, i, s)
	publish(a, i, u, qx, qy, qz)
}

//kernel:vector
func splitDualPotts(a *Args, i, s int) {
	radius := a.Alpha * a.W[i]
	rest := float32(1)
	for l := range a.Labels {
		j := i + l*a.Plane
		u, _, _, _ := reflect(a, j, s, radius, a.C[j])
		a.U[j] = u
		rest -= u
	}
	a.Ps[i] += a.Rho * a.Tau * rest
}

//kernel:vector
func splitLastPotts(a *Args, i, s int) {
	radius := a.Alpha * a.W[i]
	rest := float32(1)
	for l := range a.Labels {
		j := i + l*a.Plane
		u, qx, qy, qz := reflect(a, j, s, radius, a.C[j])
		publish(a, j, u, qx, qy, qz)
		rest -= u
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
		ux, uy, uz := gradient(a, a.U, j, s)
		a.Bx[j] = a.Qx[j] + a.Tau*ux
		a.By[j] = a.Qy[j] + a.Tau*uy
		a.Bz[j] = a.Qz[j] + a.Tau*uz
		a.V[j] = a.U[j]
	}
}

// trim clears what other methods leave of u beyond a row's end.
//
//kernel:vector
func trim(a *Args, i, s int) {
	inside := a.Red[s] + a.Black[s]
	for l := range a.Labels {
		j := i + l*a.Plane
		a.U[j] *= inside
	}
}
