package solver

import "scribblecut/internal/ndimage"

// Focus names the cells that someone is looking at, or none. After a change the fast path settles those before the rest.
func (s *Solver) Focus(area ndimage.Box) { s.focus = area }

// chooseInFocus reports whether it has chosen the next round's tiles, because those in focus have not settled yet.
func (s *Solver) chooseInFocus(g *grid, tol float64) bool {
	const (
		longest    = 640 // iterations; by then little changes that can be seen
		negligible = 0.1 // of the gap that the whole grid may keep
	)
	area := s.focus.Intersect(ndimage.Box{High: g.size()})
	if g.finer != nil || s.plan.focused || area.Empty() || 2*area.Cells() > g.cells() {
		return false
	}
	clear(g.lent)
	g.includeArea(g.lent, area)
	g.lent.setIntersection(g.lent, g.held)
	var seen sums
	for tile := range g.lent.members() {
		seen.energy += g.ofTile[tile].energy
		seen.gap += g.ofTile[tile].gap
	}
	s.plan.focused = s.plan.done >= longest || seen.gap <= tol*max(seen.energy, negligible*g.energy)
	if !s.plan.focused {
		g.findAwake(g.lent, gapToLeave(seen, tol))
		s.plan.stalled = 0 // the whole gap is not expected to fall
	}
	return !s.plan.focused
}
