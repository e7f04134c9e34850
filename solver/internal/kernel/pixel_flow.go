package kernel

// In every pixel function, i or j indexes the planes and s the shape tables.
// The line "//kernel:vector" marks a function as a kernel; the others are helpers.

func gradient(a *Args, f []float32, j, s int) (x, y float32) {
	here := f[j]
	return (f[j+1] - here) * a.Right[s], (f[j+a.Row] - here) * a.Down[s]
}

func divergence(a *Args, x, y []float32, j int) float32 {
	return (x[j] - x[j-1]) + (y[j] - y[j-a.Row])
}

// project is Pα: it shortens (x, y) to at most radius.
func project(x, y, radius float32) (px, py float32) {
	scale := min(radius*rsqrt(x*x+(y*y+1e-30)), 1)
	return x * scale, y * scale
}

// flow is the q update of the ADMM family and ALG1: q ← Pα(q + FlowStep·∇G).
//
//kernel:vector
func flow(a *Args, i, s int) {
	radius := a.Alpha * a.W[i]
	for l := range a.Labels {
		j := i + l*a.Plane
		gx, gy := gradient(a, a.G, j, s)
		qx, qy := project(a.Qx[j]+a.FlowStep*gx, a.Qy[j]+a.FlowStep*gy, radius)
		a.Qx[j] = flush(qx)
		a.Qy[j] = flush(qy)
	}
}

// confine makes the flow feasible again after α or the weights have changed.
//
//kernel:vector
func confine(a *Args, i, s int) {
	radius := a.Alpha * a.W[i]
	for l := range a.Labels {
		j := i + l*a.Plane
		qx, qy := project(a.Qx[j]*a.Right[s], a.Qy[j]*a.Down[s], radius)
		a.Qx[j] = qx
		a.Qy[j] = qy
	}
}

// balanceTwo sets the source and sink flows to the best ones for the current q.
//
//kernel:vector
func balanceTwo(a *Args, i, _ int) {
	d := divergence(a, a.Qx, a.Qy, i)
	ps := min(a.Cs[i], a.C[i]+d)
	a.Ps[i] = ps
	a.P[i] = ps - d
}

//kernel:vector
func balancePotts(a *Args, i, _ int) {
	ps := float32(3e38)
	for l := range a.Labels {
		j := i + l*a.Plane
		ps = min(ps, a.C[j]+divergence(a, a.Qx, a.Qy, j))
	}
	a.Ps[i] = ps
	for l := range a.Labels {
		j := i + l*a.Plane
		a.P[j] = ps - divergence(a, a.Qx, a.Qy, j)
	}
}
