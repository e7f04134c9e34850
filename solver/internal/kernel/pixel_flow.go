package kernel

// In every pixel function, i or j indexes the planes and s the shape tables.
// The line "//kernel:vector" marks a function as a kernel; the others are helpers.

// slopes turns the values at the next three neighbours into a gradient.
func slopes(a *Args, s int, here, right, below, behind float32) (x, y, z float32) {
	return (right - here) * a.Right[s] * a.InvX, (below - here) * a.Down[s] * a.InvY, (behind - here) * a.Back[s] * a.InvZ
}

func gradient(a *Args, f []float32, j, s int) (x, y, z float32) {
	return slopes(a, s, f[j], f[j+a.NextX], f[j+a.NextY], f[j+a.NextZ])
}

func divergence(a *Args, x, y, z []float32, j int) float32 {
	return (x[j]-x[j+a.PrevX])*a.InvX + (y[j]-y[j+a.PrevY])*a.InvY + (z[j]-z[j+a.PrevZ])*a.InvZ
}

// outflow is div q.
func outflow(a *Args, j int) float32 { return divergence(a, a.Qx, a.Qy, a.Qz, j) }

// capacities are the costs of two labels, of which C holds the difference.
func capacities(a *Args, i int) (sink, source float32) {
	difference := a.C[i]
	sink = max(difference, 0)
	return sink, sink - difference
}

// project is Pα: it shortens a vector to at most radius.
func project(x, y, z, radius float32) (px, py, pz float32) {
	scale := min(radius*rsqrt(x*x+(y*y+(z*z+1e-30))), 1)
	return x * scale, y * scale, z * scale
}

// flow is the q update of the ADMM family and ALG1: q ← Pα(q + FlowStep·∇G).
//
//kernel:vector
func flow(a *Args, i, s int) {
	radius := a.Alpha * a.W[i]
	for l := range a.Labels {
		j := i + l*a.Plane
		gx, gy, gz := gradient(a, a.G, j, s)
		qx, qy, qz := project(a.Qx[j]+a.FlowStep*gx, a.Qy[j]+a.FlowStep*gy, a.Qz[j]+a.FlowStep*gz, radius)
		a.Qx[j] = flush(qx)
		a.Qy[j] = flush(qy)
		a.Qz[j] = flush(qz)
	}
}

// confine makes the flow feasible again after α or the weights have changed.
//
//kernel:vector
func confine(a *Args, i, s int) {
	radius := a.Alpha * a.W[i]
	for l := range a.Labels {
		j := i + l*a.Plane
		qx, qy, qz := project(a.Qx[j]*a.Right[s], a.Qy[j]*a.Down[s], a.Qz[j]*a.Back[s], radius)
		a.Qx[j] = qx
		a.Qy[j] = qy
		a.Qz[j] = qz
	}
}

// balanceTwo sets the source and sink flows to the best ones for the current q.
//
//kernel:vector
func balanceTwo(a *Args, i, _ int) {
	d := outflow(a, i)
	ct, cs := capacities(a, i)
	ps := min(cs, ct+d)
	a.Ps[i] = ps
	a.P[i] = ps - d
}

//kernel:vector
func balancePotts(a *Args, i, _ int) {
	ps := float32(3e38)
	for l := range a.Labels {
		j := i + l*a.Plane
		ps = min(ps, a.C[j]+outflow(a, j))
	}
	a.Ps[i] = ps
	for l := range a.Labels {
		j := i + l*a.Plane
		a.P[j] = ps - outflow(a, j)
	}
}
