package kernel

// The measuring kernels return a pixel's energy and its share of E − D. Since
// Σ u·div q = −Σ q·∇u, that share is a sum of terms that are never negative,
// which keeps it accurate in float32 and shows where work is left.

// Tiny keeps the Potts normalisation defined where no label is positive.
const Tiny = 1e-30

func clamp(u float32) float32 { return min(max(u, 0), 1) }

// boundary returns α·w·|∇u| and how far the flow is from paying for it.
func boundary(a *Args, j int, ux, uy, uz, radius float32) (length, slack float32) {
	length = radius * sqrt(ux*ux+uy*uy+uz*uz)
	return length, length + (a.Qx[j]*ux + a.Qy[j]*uy + a.Qz[j]*uz)
}

// poison is NaN for a u that is not finite, which min and max would hide.
func poison(u float32) float32 { return u * 0 }

//kernel:vector
func measureTwo(a *Args, i, s int) (energy, gap float32) {
	u := clamp(a.U[i])
	ux, uy, uz := slopes(a, s, u, clamp(a.U[i+a.NextX]), clamp(a.U[i+a.NextY]), clamp(a.U[i+a.NextZ]))
	length, slack := boundary(a, i, ux, uy, uz, a.Alpha*a.W[i])
	ct, cs := capacities(a, i)
	margin := a.C[i] + outflow(a, i)
	return length + (u*ct + (1-u)*cs), slack + (u*margin - min(margin, 0)) + poison(a.U[i])
}

//kernel:vector
func measurePotts(a *Args, i, s int) (energy, gap float32) {
	here, right, below, behind, least := float32(0), float32(0), float32(0), float32(0), float32(3e38)
	for l := range a.Labels {
		j := i + l*a.Plane
		here += max(a.U[j], Tiny)
		right += max(a.U[j+a.NextX], Tiny)
		below += max(a.U[j+a.NextY], Tiny)
		behind += max(a.U[j+a.NextZ], Tiny)
		least = min(least, a.C[j]+outflow(a, j))
	}
	here, right, below, behind = 1/here, 1/right, 1/below, 1/behind
	energy, gap = 0, 0
	for l := range a.Labels {
		j := i + l*a.Plane
		u := max(a.U[j], Tiny) * here
		ux, uy, uz := slopes(a, s, u, max(a.U[j+a.NextX], Tiny)*right, max(a.U[j+a.NextY], Tiny)*below, max(a.U[j+a.NextZ], Tiny)*behind)
		length, slack := boundary(a, j, ux, uy, uz, a.Alpha*a.W[i])
		energy += length + u*a.C[j]
		gap += slack + u*((a.C[j]+outflow(a, j))-least) + poison(a.U[j])
	}
	return energy, gap
}
