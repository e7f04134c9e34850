package imageio

import (
	"cmp"
	"image/color"
	"maps"
	"slices"
)

// A paper gives the colour that a pixel had before it was painted on.
type paper func(x, y int) color.NRGBA

func distance(a, b color.NRGBA) int {
	gap := func(p, q uint8) int { return int(max(p, q) - min(p, q)) }
	return max(gap(a.R, b.R), gap(a.G, b.G), gap(a.B, b.B))
}

// How far colours may be apart, in their most different channel.
const (
	unchanged = 24 // as lossy compression leaves them
	changed   = 60
)

// The kinds of paper.
const (
	noPaper = iota - 1
	blackPaper
	whitePaper
	photoPaper
)

// paperOf finds what strokes were painted on: a copy of the photo, or white or
// black. A file with transparency has no paper.
func (m *Image) paperOf(photo *Image) (best paper, kind int) {
	papers := []paper{
		blackPaper: func(int, int) color.NRGBA { return color.NRGBA{A: 255} },
		whitePaper: func(int, int) color.NRGBA { return color.NRGBA{255, 255, 255, 255} },
		photoPaper: nil,
	}
	if photo != nil {
		papers[photoPaper] = photo.Display.NRGBAAt
	}
	if m.Transparent {
		return nil, noPaper
	}

	// The best has the least difference, not counting by how much the strokes differ.
	const samples, leastShare = 20_011, 0.3
	kind = noPaper
	least := 0
	for k, p := range papers {
		if p == nil {
			continue
		}
		difference, alike, count := 0, 0, 0
		for i := 0; i < m.Width*m.Height; i += m.Width*m.Height/samples | 1 {
			d := distance(m.Display.NRGBAAt(i%m.Width, i/m.Width), p(i%m.Width, i/m.Width))
			difference += min(d, changed)
			count++
			if d <= unchanged {
				alike++
			}
		}
		if float64(alike) >= leastShare*float64(count) && (best == nil || difference < least) {
			best, kind, least = p, k, difference
		}
	}
	return best, kind
}

// inksOn finds the pure colour of each label's strokes: the commonest among those that differ clearly from the paper.
func (m *Image) inksOn(under paper, colours Colours) (Colours, error) {
	const coarse = 0xf0
	type pile struct{ count, r, g, b int }
	piles := map[color.NRGBA]pile{}
	for y := range m.Height {
		for x := range m.Width {
			c := m.Display.NRGBAAt(x, y)
			if distance(c, under(x, y)) > changed {
				key := color.NRGBA{c.R & coarse, c.G & coarse, c.B & coarse, 255}
				p := piles[key]
				piles[key] = pile{p.count + 1, p.r + int(c.R), p.g + int(c.G), p.b + int(c.B)}
			}
		}
	}
	keys := slices.SortedFunc(maps.Keys(piles), func(a, b color.NRGBA) int {
		return cmp.Or(piles[b].count-piles[a].count, cmp.Compare(Hex(a), Hex(b)))
	})

	// Soft edges and compression make many rare colours, which are no inks.
	const rarest = 6
	inks, unknown := Colours{}, &UnknownColours{}
	for _, key := range keys {
		p := piles[key]
		c := color.NRGBA{uint8(p.r / p.count), uint8(p.g / p.count), uint8(p.b / p.count), 255}
		label, known := colours.nearest(c)
		common, first := p.count*rarest > piles[keys[0]].count, !slices.Contains(slices.Collect(maps.Values(inks)), label)
		switch {
		case known && (first || common && isVivid(c)):
			inks[c] = label
		case !known && common && !inks.explains(c, under(0, 0)) && !unknown.has(c):
			unknown.Found = append(unknown.Found, c)
		}
	}
	if len(unknown.Found) > 0 {
		return nil, unknown
	}
	return inks, nil
}

func (e *UnknownColours) has(c color.NRGBA) bool {
	return slices.ContainsFunc(e.Found, func(other color.NRGBA) bool { return distance(c, other) <= changed })
}

func isVivid(c color.NRGBA) bool {
	const saturated = 100
	return min(c.R, c.G, c.B) < saturated && max(c.R, c.G, c.B)-min(c.R, c.G, c.B) >= saturated
}

// nearest takes the colours that were given, and then any clear green or red.
func (cs Colours) nearest(c color.NRGBA) (label uint8, known bool) {
	least := unchanged + 1
	for given, l := range cs {
		d := distance(c, given)
		if d < least || d == least && l < label {
			least, label, known = d, l, true
		}
	}
	r, g, b := int(c.R), int(c.G), int(c.B)
	switch {
	case known:
		return label, true
	case g-r >= changed && g-b >= changed:
		return 1, true
	case r-max(g, b) >= changed+unchanged && max(g-b, b-g) < changed:
		return 2, true
	}
	return 0, false
}

// explains reports whether a colour is one of the inks, thinned by the paper.
func (cs Colours) explains(c, paper color.NRGBA) bool {
	for ink := range cs {
		if _, astray := cover(c, ink, paper); astray <= changed {
			return true
		}
	}
	return false
}

// cover returns how much of a pixel an ink covers, from 0 to 1, and how far that mixture is from its colour.
func cover(c, ink, paper color.NRGBA) (share float64, astray int) {
	from := func(p color.NRGBA) [3]float64 {
		return [3]float64{float64(p.R) - float64(paper.R), float64(p.G) - float64(paper.G), float64(p.B) - float64(paper.B)}
	}
	seen, full := from(c), from(ink)
	dot := func(a, b [3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
	share = min(max(dot(seen, full)/(dot(full, full)+1), 0), 1)
	for k := range seen {
		off := seen[k] - share*full[k]
		astray = max(astray, int(max(off, -off)))
	}
	return share, astray
}

// labelsOn gives a pixel the label of an ink that covers more than half of it.
func (m *Image) labelsOn(under paper, colours Colours) ([]uint8, error) {
	inks, err := m.inksOn(under, colours)
	if err != nil {
		return nil, err
	}
	sorted := slices.SortedFunc(maps.Keys(inks), func(a, b color.NRGBA) int { return cmp.Compare(Hex(a), Hex(b)) })
	labels := make([]uint8, m.Width*m.Height)
	for i := range labels {
		c, before, least := m.Display.NRGBAAt(i%m.Width, i/m.Width), under(i%m.Width, i/m.Width), changed
		if distance(c, before) <= unchanged {
			continue
		}
		for _, ink := range sorted {
			share, astray := cover(c, ink, before)
			if share > 0.5 && astray < least && distance(ink, before) > changed*3/4 {
				labels[i], least = inks[ink], astray
			}
		}
	}
	return labels, nil
}
