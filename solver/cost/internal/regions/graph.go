package regions

import (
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

// NewGraph links the regions that touch.
func NewGraph(m *Map) *Graph {
	const usualLinks = 12
	links, store := make([][]Link, len(m.Regions)), make([]Link, usualLinks*len(m.Regions))
	for k := range links {
		links[k] = store[k*usualLinks:][:0:usualLinks]
	}
	touch := func(a, b uint16, gradient float32) {
		k := slices.IndexFunc(links[a], func(l Link) bool { return l.To == int32(b) })
		if k < 0 {
			k, links[a] = len(links[a]), append(links[a], Link{To: int32(b)})
		}
		links[a][k].Border++
		links[a][k].Gradient += gradient
	}
	width := m.Colour.Width
	for y := range m.Colour.Height {
		for x := range width {
			i := y*width + x
			a := m.Owner[i]
			for _, j := range [2]int{i + min(1, width-1-x), i + width} {
				if j < len(m.Owner) && m.Owner[j] != a {
					touch(a, m.Owner[j], m.Gradient.Values[i])
					touch(m.Owner[j], a, m.Gradient.Values[i])
				}
			}
		}
	}
	g := &Graph{Map: m, First: make([]int32, 1, len(links)+1)}
	for k, around := range links {
		a := m.Regions[k]
		for _, l := range around {
			b := m.Regions[l.To]
			l.Gradient /= l.Border
			l.Distance = raster.Sqrt((a.X-b.X)*(a.X-b.X) + (a.Y-b.Y)*(a.Y-b.Y))
			g.Links = append(g.Links, l)
		}
		g.First = append(g.First, int32(len(g.Links)))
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
