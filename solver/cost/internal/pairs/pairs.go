// Package pairs compares every region of an image with each of some samples. The
// loops are in pixel_pairs.go, and the solver's generator compiles them to vector code.
package pairs

// A Point is a region's look, which is its colour and texture, and then its place.
type Point [6]float32

// A Set holds some points as columns, each padded to whole chunks.
type Set struct {
	columns [len(Point{})][]float32
	chunks  []Chunk
	count   int
}

// NewSet makes a set of the points that a function gives.
func NewSet(count int, point func(k int) Point) *Set {
	s := &Set{count: count, chunks: make([]Chunk, (count+Lanes-1)/Lanes)}
	for n := range s.chunks {
		s.chunks[n].At = int32(n * Lanes)
	}
	for c := range s.columns {
		s.columns[c] = make([]float32, len(s.chunks)*Lanes)
	}
	for k := range count {
		for c, v := range point(k) {
			s.columns[c][k] = v
		}
	}
	return s
}

// Subset picks some of the points.
func (s *Set) Subset(chosen []int) *Set {
	return NewSet(len(chosen), func(n int) (p Point) {
		for c, column := range s.columns {
			p[c] = column[chosen[n]]
		}
		return p
	})
}

func (s *Set) run(kernel Func, samples *Set, weights, values []float32) (sums, totals []float32) {
	c, t, padded := s.columns, samples.columns, len(s.columns[0])
	results := make([]float32, 2*padded)
	a := &Args{
		L: c[0], A: c[1], B: c[2], T: c[3], X: c[4], Y: c[5], Sum: results[:padded], Total: results[padded:],
		SampleL: t[0], SampleA: t[1], SampleB: t[2], SampleT: t[3], SampleX: t[4], SampleY: t[5],
		Weight: weights[:samples.count], Value: values[:samples.count], Labels: samples.count,
	}
	if samples.count > 0 {
		kernel(a, s.chunks)
	}
	return a.Sum[:s.count], a.Total[:s.count]
}

// Density tells how common each point's look is among some weighted samples.
func (s *Set) Density(samples *Set, weights []float32) []float32 {
	sums, _ := s.run(fastest.Density, samples, weights, weights)
	return sums
}

// DensityNearby is a sharper Density, in which far samples count less.
func (s *Set) DensityNearby(samples *Set, weights []float32) []float32 {
	sums, _ := s.run(fastest.DensityNearby, samples, weights, weights)
	return sums
}

// Nearest is the least distance to a sample, with that sample's handicap added, and no more than most.
func (s *Set) Nearest(samples *Set, handicaps []float32, most float32) []float32 {
	distances, _ := s.run(fastest.Nearest, samples, handicaps, handicaps)
	for k, d := range distances {
		if d > most || samples.count == 0 {
			distances[k] = most
		}
	}
	return distances
}

// NonLocal adds up the values and the weights of the samples, as far as each is near a point and looks like it.
func (s *Set) NonLocal(samples *Set, weights, values []float32) (sums, totals []float32) {
	return s.run(fastest.NonLocal, samples, weights, values)
}

var fastest = available()[0]
