package kernel

// Many flows are optimal, and a coarse grid's reach a whole coarse cell or two from the boundary. Handed down
// as they are, they would have the finer grids hold all of that. These kernels shorten a flow as far as that
// leaves the gap alone: the first puts in G by how much a pixel's label is still the best, and the second uses some of that up.

//kernel:vector
func slackTwo(a *Args, i, _ int) {
	a.G[i] = (1 - 2*clamp(a.U[i])) * (a.Usable*a.C[i] + outflow(a, i))
}

//kernel:vector
func slackPotts(a *Args, i, _ int) {
	own, others := float32(0), float32(3e38)
	for l := range a.Labels {
		j := i + l*a.Plane
		u, d := clamp(a.U[j]), outflow(a, j)
		own += u * (a.C[j] + d)
		others = min(others, (a.Usable*a.C[j]+d)+1e30*max(u-0.5, 0))
	}
	a.G[i] = 0.5 * (others - own)
}

// shorten leaves the flow across a boundary as it is.
//
//kernel:vector
func shorten(a *Args, i, s int) {
	right := a.G[i+a.NextX] + 1e30*(1-a.Right[s])
	below := a.G[i+a.NextY] + 1e30*(1-a.Down[s])
	behind := a.G[i+a.NextZ] + 1e30*(1-a.Back[s])
	cut := a.Cut * max(min(min(a.G[i], right), min(below, behind)), 0)
	for l := range a.Labels {
		j := i + l*a.Plane
		ux, uy, uz := gradient(a, a.U, j, s)
		even := max(1-400*(ux*ux+uy*uy+uz*uz), 0)
		qx, qy, qz := a.Qx[j], a.Qy[j], a.Qz[j]
		scale := max(1-even*cut*rsqrt(qx*qx+(qy*qy+(qz*qz+1e-30))), 0)
		a.Qx[j] = qx * scale
		a.Qy[j] = qy * scale
		a.Qz[j] = qz * scale
	}
}
