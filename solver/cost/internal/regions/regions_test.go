package regions

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"scribblecut/solver/cost/internal/raster"
)

const width, height, edge = 90, 60, 43

func twoHalves(lattice int) *Graph {
	small := raster.NewGrid(width, height, 1)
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
	for i, b := range g.Blends(2) {
		ownSide := (i%width >= edge) == (g.Regions[b.Region[0]].X > edge-0.5)
		if !ownSide || math.Abs(float64(b.Share[0]+b.Share[1]+b.Share[2])-1) > 1e-5 || b.Share[0] < b.Share[2] {
			t.Fatalf("pixel %d, %d has %+v", i%width, i/width, b)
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
	g.Distances(got, steps)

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
