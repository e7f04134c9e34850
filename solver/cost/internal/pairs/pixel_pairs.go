package pairs

// In each kernel, i is a region and l a sample. Lengths are in working pixels, looks in Lab units.

func lookDistance2(a *Args, i, l int) float32 {
	p, q, r, t := a.L[i]-a.SampleL[l], a.A[i]-a.SampleA[l], a.B[i]-a.SampleB[l], a.T[i]-a.SampleT[l]
	return p*p + q*q + r*r + t*t
}

func placeDistance2(a *Args, i, l int) float32 {
	x, y := a.X[i]-a.SampleX[l], a.Y[i]-a.SampleY[l]
	return x*x + y*y
}

// Each of these is 1 over the square of a spread.
const (
	perLook       = 0.04        // 5
	perNearbyLook = 0.111111111 // 3
	perNearby     = 0.000625    // 40
)

// density has a heavy tail, which still ranks looks that no sample has.
//
//kernel:vector
func density(a *Args, i, _ int) {
	sum := float32(0)
	for l := range a.Labels {
		unlike := 1 + lookDistance2(a, i, l)*perLook
		sum += a.Weight[l] / (unlike * unlike * unlike)
	}
	a.Sum[i] = sum
}

//kernel:vector
func densityNearby(a *Args, i, _ int) {
	sum := float32(0)
	for l := range a.Labels {
		unlike, far := 1+lookDistance2(a, i, l)*perNearbyLook, 1+placeDistance2(a, i, l)*perNearby
		sum += a.Weight[l] / (unlike * unlike * unlike * (far * far))
	}
	a.Sum[i] = sum
}

//kernel:vector
func nearest(a *Args, i, _ int) {
	least := float32(3e38)
	for l := range a.Labels {
		least = min(least, sqrt(placeDistance2(a, i, l))+a.Weight[l])
	}
	a.Sum[i] = least
}

// A Gaussian of deviation σ is close to (1 − d²/18σ²)⁸.
const (
	perNonLocalLook  = 0.00347222222 // σ = 4
	perNonLocalPlace = 8.68055556e-6 // σ = 80
)

//kernel:vector
func nonLocal(a *Args, i, _ int) {
	sum, total := float32(0), float32(0)
	for l := range a.Labels {
		affinity := max(1-lookDistance2(a, i, l)*perNonLocalLook-placeDistance2(a, i, l)*perNonLocalPlace, 1e-3)
		affinity *= affinity
		affinity *= affinity
		affinity *= affinity
		affinity *= a.Weight[l]
		sum += affinity * a.Value[l]
		total += affinity
	}
	a.Sum[i] = sum
	a.Total[i] = total
}
