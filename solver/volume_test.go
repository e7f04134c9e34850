package solver

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// blobsInDepth stacks the rows of a tall problem into slices.
func blobsInDepth(seed uint64, size [3]int, labels int, spacing [3]float64) Volume {
	p := blobs(seed, size[0], size[1]*size[2], labels)
	p.Height = size[1]
	return Volume{p, size[2], spacing}
}

func TestAVolumesCertificateHoldsThroughEdits(t *testing.T) {
	side, h := rapid.SampledFrom([]int{1, 2, 9, 16, 21, 35}), rapid.SampledFrom([]float64{1, 1, 1.4, 2, 5})
	rapid.Check(t, func(t *rapid.T) {
		size := [3]int{side.Draw(t, "x"), side.Draw(t, "y"), min(side.Draw(t, "z"), 21)}
		labels, spacing := rapid.IntRange(2, 3).Draw(t, "labels"), [3]float64{h.Draw(t, "hx"), h.Draw(t, "hy"), h.Draw(t, "hz")}
		s := mustNewVolume(t, blobsInDepth(1, size, labels, spacing), Params{Method: drawMethod(t), Alpha: 0.1})
		s.Step(t.Context(), 20)

		v := blobsInDepth(2, size, labels, spacing)
		if s.SetVolume(v) != nil || s.SetParams(Params{Method: drawMethod(t), Alpha: 0.1}) != nil {
			t.Fatal("the edit was refused")
		}
		got, plain := s.Run(t.Context()), mustNewVolume(t, v, Params{Plain: true, Alpha: 0.1}).Run(t.Context())
		honest := near(got.Energy, volumeEnergy(v, 0.1, s.Field(nil)), 1e-5) && got.LowerBound <= plain.Energy*(1+1e-6)
		if got.Status != Converged || !honest || !near(got.Energy, plain.Energy, 1.01e-3) {
			t.Fatalf("fast %+v, plain %+v", got, plain)
		}
	})
}

func TestAVolumesResultDoesNotDependOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	v := blobsInDepth(5, [3]int{33, 20, 130}, 2, [3]float64{1, 1, 3})
	for _, method := range []Method{RPADMM2, RPDRQ} {
		field := func(threads int) []float32 {
			s := mustNewVolume(t, v, Params{Method: method, Threads: threads, MaxIter: 40})
			s.Run(t.Context())
			return s.Field(nil)
		}
		if !slices.Equal(field(1), field(3)) {
			t.Errorf("%v: the field differs from one thread's", method)
		}
	}
}

// A slice that is one voxel thick across a far longer spacing is an image, whichever way it lies.
func TestAThinVolumeIteratesAsItsImageDoes(t *testing.T) {
	const far = 9e5
	eachKernel(t, func(t *testing.T) {
		p := blobs(3, 19, 11, 3)
		for _, method := range Methods() {
			params := Params{Method: method, Plain: true, Tol: NoTol, MaxIter: 15}
			image := mustNew(t, p, params)
			image.Run(t.Context())
			want := image.Field(nil)
			for _, v := range []Volume{
				{p, 1, [3]float64{1, 1, far}},
				{Problem{19, 1, 3, p.Costs, p.Weights}, 11, [3]float64{1, far, 1}},
				{Problem{1, 19, 3, p.Costs, p.Weights}, 11, [3]float64{far, 1, 1}},
			} {
				s := mustNewVolume(t, v, params)
				s.Run(t.Context())
				if !slices.EqualFunc(s.Field(nil), want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-3 }) {
					t.Errorf("%v with the spacing %v", method, v.Spacing)
				}
			}
		}
	})
}

func TestTheCoarseGridsStartAVolumeNearItsOptimum(t *testing.T) {
	for _, spacing := range [][3]float64{{1, 1, 1}, {1, 1, 3}, {4, 1, 1}} {
		v := Volume{Problem{40, 41, 2, make([]float32, 2*40*41*39), nil}, 39, spacing}
		for i := range len(v.Costs) / 2 {
			beyond := math.Hypot(math.Hypot(float64(i%40-20), float64(i/40%41-20)), float64(i/40/41-20)) - 14
			v.Costs[i], v.Costs[len(v.Costs)/2+i] = float32(min(max(beyond, 0), 2)/10), float32(min(max(-beyond, 0), 2)/10)
		}
		if r := mustNewVolume(t, v, Params{Alpha: 0.3}).Step(t.Context(), 0); r.Gap > 0.35 {
			t.Errorf("spacing %v: the first gap is %v", spacing, r.Gap)
		}
	}
}
