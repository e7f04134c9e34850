package solver

// shortenFlow keeps what has moved of a coarse grid's flow close to the boundary, so that the finer grids hold few tiles.
func (s *Solver) shortenFlow(g *grid) {
	const (
		usable = 0.75 // of a margin; the rest is for the costs that vary within a cell
		cut    = 0.5  // of the slack, in one pass
		passes = 6
	)
	g.Usable, g.Cut = usable, cut
	g.chosen.setIntersection(g.moved, g.stirred)
	g.activate()
	for range passes {
		s.sweeper.add(g.byModel(g.kernels.SlackTwo, g.kernels.SlackPotts), g.measured)
		s.sweeper.add(g.kernels.Shorten, g.active)
	}
	s.measure(g)
}
