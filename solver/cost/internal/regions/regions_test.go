package regions

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

const width, height, edge = 90, 60, 43

func twoHalves(lattice int) *Graph {
	small := raster.Pixels{Width: width, Height: height, Channels: 1, Values: make([]float32, width*height)}
	for i := range small.Values {
		if i%width >= edge {
			small.Values[i] = 0.8
		}
	}
	return NewGraph(NewMap(NewPicture(small, 1), lattice, 2))
}

func TestNoRegionCrossesAnEdge(t *testing.T) {
	for lattice := range Lattices {
		g := twoHalves(lattice)
		for i, owner := range g.Owner {
			if (i%width >= edge) != (g.Regions[owner].X > edge-0.5) {
				t.Fatalf("lattice %d: pixel %d, %d belongs to %+v", lattice, i%width, i/width, g.Regions[owner])
			}
		}
	}
}

func TestLinksAreMutualAndStrongestAcrossAnEdge(t *testing.T) {
	g := twoHalves(0)
	weakestAcross, strongestWithin := float32(math.MaxFloat32), float32(0)
	for k, r := range g.Regions {
		for _, l := range g.Around(k) {
			if !slices.ContainsFunc(g.Around(int(l.To)), func(back Link) bool { return int(back.To) == k && back.Border == l.Border }) {
				t.Fatalf("%d links to %d alone", k, l.To)
			}
			if (r.X > edge-0.5) != (g.Regions[l.To].X > edge-0.5) {
				weakestAcross = min(weakestAcross, l.Contrast)
			} else {
				strongestWithin = max(strongestWithin, l.Contrast)
			}
		}
	}
	if weakestAcross <= strongestWithin {
		t.Errorf("the contrast is from %v across the edge, and up to %v elsewhere", weakestAcross, strongestWithin)
	}
}

func TestBlendsSumToOneAndLeadWithTheOwnSide(t *testing.T) {
	g := twoHalves(1)
	ones, sides := ndimage.New(ndimage.Flat(width, height)), ndimage.New(ndimage.Flat(width, height))
	g.Blend(ones, 0, height, slices.Repeat([]float32{2}, len(g.Regions)), 0.5)
	var values []float32
	for _, r := range g.Regions {
		values = append(values, float32(math.Copysign(1, float64(r.X-edge+0.5))))
	}
	g.Blend(sides, 0, 13, values, 1)
	g.Blend(sides, 13, height, values, 1)
	for i, side := range sides.Values {
		if ones.Values[i] != 1 || (side > 0) != (i%width >= edge) {
			t.Fatalf("pixel %d, %d has %v and %v", i%width, i/width, ones.Values[i], side)
		}
	}
}

func TestTheAssemblyBlendsAsTheGoLoopDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	whole := func(n int) (values []float32) { // whose squares add up exactly, with or without fusing
		for range n {
			values = append(values, float32(rng.IntN(20)))
		}
		return values
	}
	r := rowOfCells{blends: make([]blend, 40), l: whole(40), a: whole(40), b: whole(40), x: whole(40), columns: 7, y: 3, falloff: 1.0 / 256}
	for range 3 * r.columns {
		r.centres = append(r.centres, centre(whole(8)))
	}
	r.blend()
	got := slices.Clone(r.blends)
	r.blendInGo()
	if !slices.Equal(got, r.blends) {
		t.Errorf("got %x, want %x", got, r.blends)
	}

	if vector.HasAssembly() {
		near, mixed := [candidates]float32(whole(candidates)), whole(len(got))
		want := slices.Clone(mixed)
		mixRow(want, got, &near)
		mixCell(&mixed[0], cellSide, &got[0], cellSide, len(got)/cellSide, &near)
		if !slices.Equal(mixed, want) {
			t.Errorf("mixed %v, want %v", mixed, want)
		}
	}
}

func TestEveryTouchIsInALink(t *testing.T) {
	for _, size := range [][2]int{{90, 60}, {3, 70}, {20, 50}, {70, 1}} {
		small := raster.Pixels{Width: size[0], Height: size[1], Channels: 3, Values: make([]float32, 3*size[0]*size[1])}
		rng := rand.New(rand.NewPCG(1, 1))
		for i := range small.Values {
			small.Values[i] = rng.Float32()
		}
		g, touches := NewGraph(NewMap(NewPicture(small, 1), 1, 1)), map[[2]int]float32{}
		for i, a := range g.Owner {
			for _, j := range []int{i + min(1, size[0]-1-i%size[0]), i + size[0]} {
				if j < len(g.Owner) && g.Owner[j] != a {
					touches[[2]int{int(a), int(g.Owner[j])}]++
					touches[[2]int{int(g.Owner[j]), int(a)}]++
				}
			}
		}
		for k := range g.Regions {
			for _, l := range g.Around(k) {
				if l.Border != touches[[2]int{k, int(l.To)}] || len(g.Links) != len(touches) {
					t.Fatalf("%v: region %d has %+v, of %d links for %d", size, k, l, len(g.Links), len(touches))
				}
			}
		}
	}
}

func TestDistancesAreThoseOfBellmanAndFord(t *testing.T) {
	g, rng := twoHalves(0), rand.New(rand.NewPCG(1, 1))
	steps := make([]float32, len(g.Links))
	for n := range steps {
		steps[n] = float32(rng.IntN(20))
	}
	want := slices.Repeat([]float32{Unreached}, len(g.Regions))
	want[3], want[50] = 0, 7
	got := slices.Clone(want)
	g.Distances(got, steps, 5000) // so that a bucket is wider than many steps

	for range g.Regions {
		for k := range g.Regions {
			for n := g.First[k]; n < g.First[k+1]; n++ {
				want[g.Links[n].To] = min(want[g.Links[n].To], want[k]+steps[n])
			}
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheWorkingGridKeepsTheShapeWithinBounds(t *testing.T) {
	for size, want := range map[[2]int][3]int{{4000, 3000}: {400, 300, 1}, {4, 3}: {400, 300, 1}, {1_000_000, 1}: {1875, 1, 1}} {
		if got := WorkingGrid(size[0], size[1]).Size; got != want {
			t.Errorf("%v becomes %v", size, got)
		}
	}
}
