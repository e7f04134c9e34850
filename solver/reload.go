package solver

import (
	"context"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/tiled"
)

// Tiles are held beforehand as far from a boundary as this share of the usual capacity would flow.
// Others are held as the iteration needs them.
const flowReach = 0.5

// reload brings the full-size grid up to date with the problem, and chooses what the coarser ones hold.
// If it fails, it has to be done again before the grids can iterate.
func (s *Solver) reload(ctx context.Context, checkMemory func(bytes int64) error) error {
	if s.startsAfresh() {
		s.resetGrids()
	}
	g := s.full()
	g.threads = s.params.Threads
	withWeights := g.takeSource(s.problem)
	g.moves++ // a tile that is not held may get another label's slot
	if s.params.Plain {
		return s.holdAll(ctx, checkMemory)
	}

	g.source.survey(ctx, withWeights)
	if ctx.Err() != nil {
		if withWeights {
			g.source = nil // some tiles still have the earlier ones
		}
		return ctx.Err()
	}
	g.findContested(g.wanted)
	hasMoved := s.boundaryHasMoved()
	g.stir(g.wanted)
	g.spreadFlow(g.wanted, float32(flowReach*s.params.Alpha*g.usualWeight*float64(min(g.Labels, 2))))
	if s.isBloated() || hasMoved {
		s.resetGrids()
		return s.reload(ctx, checkMemory)
	}
	if err := s.admit(checkMemory); err != nil {
		s.resetGrids()
		return err
	}

	s.buildPyramid()
	missing := 0
	for _, level := range s.grids {
		level.spare.setDifference(level.wanted, level.held)
		missing += level.spare.count()
	}
	g.reserve(missing)
	g.holdFresh()
	g.sampleScales(s.params.Alpha)
	s.stale = false
	return nil
}

// takeSource marks the tiles in which a problem's costs may differ from the last one's. It reports whether the weights do.
func (g *grid) takeSource(problem *tiled.Problem) (newWeights bool) {
	var areas []ndimage.Box
	known, newWeights := false, g.source == nil || g.source.problem.Weights != problem.Weights
	if !newWeights && !g.blank && !g.scheme.plain {
		areas, known = problem.Costs.ChangedSince(g.source.problem.Costs)
	}
	if !known {
		g.includeAll(g.changed)
	}
	for _, area := range areas {
		g.includeArea(g.changed, area)
	}
	g.source = newLoader(g, problem)
	if newWeights {
		g.usualWeight = g.source.sampleWeight()
	}
	return newWeights
}

// stir counts those of some tiles that were not stirred as changed, so that their neighbours are held before they are measured.
func (g *grid) stir(tiles tileSet) {
	g.spare.setDifference(tiles, g.stirred)
	g.changed.add(g.spare)
	g.stirred.add(tiles)
}

// holdFresh holds the wanted tiles. Those that are new get their start from the coarser grid.
func (g *grid) holdFresh() {
	g.spare.setDifference(g.wanted, g.held)
	g.fresh.add(g.spare)
	g.changed.add(g.spare)
	g.hold(g.wanted)
}

// startsAfresh reports whether the state is of no use. The plain iteration begins with zeros,
// and what it has reached is kept for the fast path only if that is more than the coarse grids would give.
func (s *Solver) startsAfresh() bool {
	const aheadOfCoarse = 0.05
	if s.params.Plain {
		return s.full().blank
	}
	return s.ranPlain && s.full().relativeGap() >= aheadOfCoarse
}

func (s *Solver) resetGrids() {
	for _, g := range s.grids {
		g.reset()
	}
	s.full().freeSlots()
	s.ranPlain, s.surplus = false, 0
}

// boundaryHasMoved reports whether most of a long boundary has left the tiles that it was in. Clearing away
// what is left of it would take longer than starting again. The wanted tiles must be the contested ones.
func (s *Solver) boundaryHasMoved() bool {
	const long = 300 // tiles
	g, before := s.full(), s.contested.count()
	g.spare.setIntersection(s.contested, g.wanted)
	s.contested = append(s.contested[:0], g.wanted...)
	return !g.blank && before > long && 2*g.spare.count() < before
}

// isBloated reports whether the edits have left so many tiles behind that starting again will be quicker.
// A tile is not let go otherwise, because its flow would have to find a new way.
func (s *Solver) isBloated() bool {
	const most, few = 2, 4096
	g := s.full()
	held := float64(g.held.count() + few)
	if g.blank {
		s.firstWanted = g.wanted.count()
		return false
	}
	if s.surplus == 0 {
		s.surplus = max(held/float64(s.firstWanted+few), 1)
	}
	return held > most*s.surplus*float64(g.wanted.count()+few)
}

// holdAll is reload for the plain iteration.
func (s *Solver) holdAll(ctx context.Context, checkMemory func(bytes int64) error) error {
	g := s.full()
	g.includeAll(g.wanted)
	if err := s.admit(checkMemory); err != nil {
		return err
	}
	if g.spare.setDifference(g.wanted, g.held) {
		g.allot(g.spare)
	}
	copy(g.stirred, g.wanted)
	copy(g.changed, g.wanted)
	g.source.survey(context.WithoutCancel(ctx), true)
	g.source.followFloor()
	g.sampleScales(s.params.Alpha)
	s.stale = false
	return nil
}

// admit asks whether there is memory to hold the wanted tiles, and those that the iteration is likely to add.
func (s *Solver) admit(checkMemory func(bytes int64) error) error {
	const likelyGrowth = 1.5
	if checkMemory == nil {
		return nil
	}
	g := s.full()
	return checkMemory(g.memoryFor(min(int(likelyGrowth*float64(g.wanted.count())), g.tileCount()), g.labels, s.params))
}
