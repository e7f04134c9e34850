package kernel

// A label that costs far more than any boundary could save has u = 0 in every
// minimiser. The fast path sets that exactly before it measures: rounding noise
// in u, times a cost such as 1e6, would keep the gap open for ever.

// hopeless is a cost excess well beyond the flow that can reach a pixel.
func hopeless(a *Args, i int) float32 {
	return 100 * a.Alpha * (a.W[i] + (a.W[i+a.PrevX] + a.W[i+a.PrevY]) + a.W[i+a.PrevZ])
}

// within is 1 if excess is at most limit, else 0.
func within(excess, limit float32) float32 { return clamp((limit-excess)*1e30 + 1) }

//kernel:vector
func pinTwo(a *Args, i, _ int) {
	limit := hopeless(a, i)
	first, second := within(a.C[i], limit), within(0-a.C[i], limit)
	a.U[i] = a.U[i]*(first*second) + (1 - second)
}

//kernel:vector
func pinPotts(a *Args, i, _ int) {
	limit, least := hopeless(a, i), float32(3e38)
	for l := range a.Labels {
		j := i + l*a.Plane
		least = min(least, a.C[j])
	}
	for l := range a.Labels {
		j := i + l*a.Plane
		a.U[j] = within(a.C[j]-least, limit) * a.U[j]
	}
}
