package regions

import (
	"math/bits"
	"slices"

	"scribblecut/solver/cost/internal/raster"
)

// A Link joins a region to one that it touches.
type Link struct {
	To       int32
	Border   float32 // length of their common border
	Gradient float32 // mean gradient along it
	Distance float32 // between their centres
	Contrast float32 // how much the border looks like an object's outline
}

// A Graph is a Map with the links between its regions.
type Graph struct {
	*Map
	Links []Link
	First []int32 // region k's links are Links[First[k]:First[k+1]]
}

// Around returns the links of a region.
func (g *Graph) Around(region int) []Link { return g.Links[g.First[region]:g.First[region+1]] }

// A border is what a region shares with one of a higher number.
type border struct {
	to               int32
	length, gradient float32
}

// Regions that touch are at most so many cells apart, either way.
const furthestTouch = 3

// borders lists all that there are, by the lower of their two regions.
func (m *Map) borders() (all []border, first []int32) {
	const side = 2*furthestTouch + 1
	// Each difference of two regions' numbers has a slot, which holds a place in found.
	slotOf := make([]uint8, furthestTouch*(m.Columns+1)+1)
	for slot := furthestTouch + 1; slot < side*(furthestTouch+1); slot++ {
		slotOf[max(slot/side*m.Columns+slot%side-furthestTouch, 0)] = uint8(slot)
	}
	const slots = side * (furthestTouch + 1)
	places, found := make([]int32, len(m.Regions)*slots), make([]border, 1, 4*len(m.Regions))
	crossings := make([]int32, m.Width)
	for y := range m.Height {
		owners, gradients := m.Owner[y*m.Width:][:m.Width], m.Gradient.Row(y)
		for _, next := range [2][]uint16{owners[1:], m.Owner[min(y+1, m.Height-1)*m.Width:][:m.Width]} {
			for _, x := range differences(crossings, owners, next) {
				low, apart := ordered(int(owners[x]), int(next[x]))
				place := &places[low*slots+int(slotOf[apart])]
				if *place == 0 {
					*place = int32(len(found))
					found = append(found, border{to: int32(low + apart)})
				}
				found[*place].length++
				found[*place].gradient += gradients[x]
			}
		}
	}
	all, first = make([]border, 0, len(found)), make([]int32, 1, len(m.Regions)+1)
	for own := range slices.Chunk(places, slots) {
		for _, place := range own {
			if place != 0 {
				all = append(all, found[place])
			}
		}
		first = append(first, int32(len(all)))
	}
	return all, first
}

// ordered returns the lesser of two numbers and their distance. Go would compile min to a branch here.
func ordered(a, b int) (low, apart int) {
	negative := (b - a) >> (bits.UintSize - 1)
	return a + (b-a)&negative, (b - a) ^ negative - negative
}

// differences lists in dst's memory where b differs from a. It has no branch, since they are hard to foresee.
func differences(dst []int32, a, b []uint16) []int32 {
	count := 0
	for x, owner := range b {
		dst[count] = int32(x)
		count += int(uint32(-int32(owner^a[x])) >> 31)
	}
	return dst[:count]
}

// NewGraph links the regions that touch.
func NewGraph(m *Map) *Graph {
	borders, first := m.borders()
	g := &Graph{Map: m, First: make([]int32, len(m.Regions)+1), Links: make([]Link, 2*len(borders))}
	for _, b := range borders {
		g.First[b.to+1]++
	}
	for k := range m.Regions {
		g.First[k+1] += g.First[k] + first[k+1] - first[k]
	}
	next := slices.Clone(g.First)
	for k, from := range m.Regions {
		for _, b := range borders[first[k]:first[k+1]] {
			dx, dy := from.X-m.Regions[b.to].X, from.Y-m.Regions[b.to].Y
			link := Link{To: b.to, Border: b.length, Gradient: b.gradient / b.length, Distance: raster.Sqrt(dx*dx + dy*dy)}
			g.Links[next[k]] = link
			link.To = int32(k)
			g.Links[next[b.to]] = link
			next[k]++
			next[b.to]++
		}
	}
	g.weighLinks()
	return g
}

// weighLinks sets each link's contrast: the change of colour and texture across
// it, relative to what is usual nearby and in the whole picture.
func (g *Graph) weighLinks() {
	wide, usual := make([]Region, len(g.Regions)), make([]float32, len(g.Regions))
	for k, r := range g.Regions {
		total := float32(4)
		w := Region{Colour: [3]float32{r.Colour[0] * total, r.Colour[1] * total, r.Colour[2] * total}, Texture: r.Texture * total}
		for _, l := range g.Around(k) {
			for c, v := range g.Regions[l.To].Colour {
				w.Colour[c] += l.Border * v
			}
			w.Texture += l.Border * g.Regions[l.To].Texture
			total += l.Border
		}
		wide[k] = Region{Colour: [3]float32{w.Colour[0] / total, w.Colour[1] / total, w.Colour[2] / total}, Texture: w.Texture / total}
	}
	difference := func(a, b *Region) float32 {
		l, p, q, t := 0.25*(a.Colour[0]-b.Colour[0]), a.Colour[1]-b.Colour[1], a.Colour[2]-b.Colour[2], 4*(a.Texture-b.Texture)
		return raster.Sqrt(l*l + p*p + q*q + t*t)
	}
	var overall float32
	for k := range g.Regions {
		var sum, border float32
		around := g.Around(k)
		for n, l := range around {
			around[n].Contrast = difference(&g.Regions[k], &g.Regions[l.To]) + l.Gradient + difference(&wide[k], &wide[l.To])
			sum += l.Border * around[n].Contrast
			border += l.Border
		}
		usual[k] = sum / (border + 1)
		overall += usual[k] / float32(len(usual))
	}
	for k := range g.Regions {
		around := g.Around(k)
		for n, l := range around {
			around[n].Contrast /= 2 + (min(usual[k], usual[l.To])+overall)/2
		}
	}
}
