package classify

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"scribblecut/internal/vector"
)

// A table holds samples by feature: entry [f][n] is feature f of sample n.
type table [][]float32

// A linear is a weighted sum of the features that are in use.
type linear struct {
	weights []float32
	bias    float32
}

func (l linear) apply(dst []float32, features [][]float32) {
	vector.Combine(dst, features, l.weights, l.bias, vector.NoFloor)
}

func (l linear) scaled(gain, offset float32) linear {
	out := linear{make([]float32, len(l.weights)), l.bias*gain + offset}
	vector.Scale(out.weights, l.weights, gain, 0)
	return out
}

// A group is the samples from one index up to another.
type group struct{ from, to int }

func (g group) of(values []float32) []float32 { return values[g.from:g.to] }

func meanAndVariance(values []float32) (mean, variance float32) {
	var sum, squares float64
	for _, v := range values {
		sum += float64(v)
		squares += float64(v) * float64(v)
	}
	n := float64(len(values))
	return float32(sum / n), float32(max(squares/n-sum*sum/(n*n), 0))
}

// spreadOf returns the variance of some groups' means, and the mean of their variances.
func spreadOf(values []float32, groups []group) (between, within float32) {
	means := make([]float32, len(groups))
	for k, g := range groups {
		var variance float32
		means[k], variance = meanAndVariance(g.of(values))
		within += variance / float32(len(groups))
	}
	_, between = meanAndVariance(means)
	return between, within
}

// bestFeatures returns the indices of up to count features that tell the labels apart best, in rising order.
func bestFeatures(samples table, labels []group, count int, floor float32, favoured func(feature int) bool) []int {
	const favour = 4
	merit, order := make([]float32, len(samples)), make([]int, len(samples))
	for f, values := range samples {
		between, within := spreadOf(values, labels)
		merit[f], order[f] = between/(within+floor), f
		if favoured(f) {
			merit[f] *= favour
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(merit[b], merit[a]) })
	return slices.Sorted(slices.Values(order[:min(count, len(order))]))
}

// varianceFloor is added to every feature's. All are in one unit, so a difference far below the
// clearest one is likely chance: neighbouring pixels of a stroke are much alike once smoothed.
func varianceFloor(samples table, labels []group) (floor float32) {
	const share, rounding = 0.01, 2e-6
	for _, values := range samples {
		between, _ := spreadOf(values, labels)
		floor = max(floor, share*between)
	}
	return floor + rounding
}

// discriminants returns each group's log-likelihood, up to a term that all share, for
// Gaussians of one covariance. A few strokes understate how a feature varies, so each
// is taken to be noisier by its shrinkage times its whole variance. An infinite shrinkage leaves it out.
func discriminants(samples table, groups []group, shrinkages []float32, floor float32) []linear {
	var used []int
	for f, shrinkage := range shrinkages {
		if !math.IsInf(float64(shrinkage), 1) {
			used = append(used, f)
		}
	}
	out := make([]linear, len(groups))
	for k := range out {
		out[k].weights = make([]float32, len(samples))
	}
	if used == nil {
		return out
	}

	means, centred := make([][]float32, len(used)), make(table, len(used))
	covariance := mat.NewSymDense(len(used), nil)
	for i, f := range used {
		centred[i] = make([]float32, len(samples[f]))
		for _, g := range groups {
			mean, _ := meanAndVariance(g.of(samples[f]))
			means[i] = append(means[i], mean)
			share := float32(1 / math.Sqrt(float64(len(groups)*(g.to-g.from))))
			vector.Scale(g.of(centred[i]), g.of(samples[f]), share, -mean*share)
		}
		for j := range i + 1 {
			covariance.SetSym(i, j, float64(vector.Dot(centred[i], centred[j])))
		}
		between, within := spreadOf(samples[f], groups)
		covariance.SetSym(i, i, covariance.At(i, i)+float64(shrinkages[f]*(between+within)+floor))
	}

	var factors mat.Cholesky
	if !factors.Factorize(covariance) {
		return out
	}
	for k := range groups {
		middle, offset := mat.NewVecDense(len(used), nil), mat.NewVecDense(len(used), nil)
		for i := range used {
			centre, _ := meanAndVariance(means[i])
			middle.SetVec(i, float64(means[i][k]+centre)/2)
			offset.SetVec(i, float64(means[i][k]-centre))
		}
		var weights mat.VecDense
		_ = factors.SolveVecTo(&weights, offset) // it only warns of a wide range of scales
		for i, f := range used {
			out[k].weights[f] = float32(weights.AtVec(i))
		}
		out[k].bias = -float32(mat.Dot(&weights, middle))
	}
	return out
}

// divide sorts a label's samples into up to three clusters, since a label may not look the same everywhere.
func divide(samples table, g group, scales []float32) (clusters []group) {
	const most, leastSize = 3, 12
	clusters = []group{g}
	for len(clusters) < most {
		widest, width := -1, float32(0)
		for k, c := range clusters {
			scatter := scatterOf(samples, c, scales)
			if c.to-c.from >= 2*leastSize && scatter > width {
				widest, width = k, scatter
			}
		}
		if widest < 0 {
			break
		}
		c := clusters[widest]
		middle := min(max(halve(samples, c, scales), c.from+leastSize), c.to-leastSize)
		clusters = slices.Replace(clusters, widest, widest+1, group{c.from, middle}, group{middle, c.to})
	}
	return clusters
}

func scatterOf(samples table, g group, scales []float32) (scatter float32) {
	for f, values := range samples {
		_, variance := meanAndVariance(g.of(values))
		scatter += variance * scales[f] * float32(g.to-g.from)
	}
	return scatter
}

// halve sorts a group along the direction in which it spreads most, and returns where its mean is.
func halve(samples table, g group, scales []float32) int {
	const rounds = 6
	centred, weights, place := make(table, len(samples)), slices.Clone(scales), make([]float32, g.to-g.from)
	for f, values := range samples {
		mean, _ := meanAndVariance(g.of(values))
		centred[f] = make([]float32, len(place))
		vector.Scale(centred[f], g.of(values), 1, -mean)
	}
	for range rounds {
		vector.Combine(place, centred, weights, 0, vector.NoFloor)
		length := float32(math.Sqrt(float64(vector.Dot(place, place)))) + 1e-20
		for f := range weights {
			weights[f] = vector.Dot(centred[f], place) / length * scales[f]
		}
	}

	order, below := make([]int, len(place)), 0
	for n := range order {
		order[n] = n
		if place[n] < 0 {
			below++
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(place[a], place[b]), a-b) })
	for _, values := range samples {
		copy(place, g.of(values))
		for n, from := range order {
			values[g.from+n] = place[from]
		}
	}
	return g.from + below
}
