package solver

import "scribblecut/solver/internal/kernel"

// A scheme is a method as a sequence of kernels. No stage reads a neighbour in
// a plane that it writes, so the rows of a stage may run in any order.
type scheme struct {
	stages  []kernel.Func // one iteration
	closing kernel.Func   // if not nil, it takes the last stage's place before u and the flow are looked at
	prime   kernel.Func   // derives the method's own planes from u and the flows
	plain   bool          // it runs on every pixel
	barred  bool          // P and Ps hold rPDRQ's barred flows
}

func (g *grid) byModel(two, potts kernel.Func) kernel.Func {
	if g.labels == 2 {
		return two
	}
	return potts
}

// adopt sets the method and its steps.
func (g *grid) adopt(p Params, c, tau float64) {
	k := g.kernels
	g.Alpha, g.InvC, g.RC, g.FlowStep = float32(p.Alpha), float32(1/c), float32(c), 1/g.bound()
	stages := g.scheme.stages[:0]
	switch p.Method {
	case RPADMM1:
		g.RC = float32(p.R * c)
		fallthrough
	case RPADMM2, PADMM1:
		g.scheme = scheme{stages: append(stages, k.Flow, g.byModel(k.AdmmTwo, k.AdmmPotts)), prime: k.AdmmPrime}
	case PADMMTY:
		g.scheme = scheme{stages: append(stages, k.Flow, g.byModel(k.ClassicTwo, k.ClassicPotts)), prime: k.AdmmPrime}
	case ALG1:
		const sigma = 0.4
		g.Sigma, g.FlowStep, g.Tau = sigma, -sigma, 1/((g.bound()+float32(1+g.Labels))*sigma)
		g.scheme = scheme{stages: append(stages, k.Flow, g.byModel(k.PrimalDualTwo, k.PrimalDualPotts)), prime: k.PrimalDualPrime}
	case RPDRQ:
		g.Tau, g.InvTau = float32(tau), float32(1/tau)
		stages = append(stages, g.byModel(k.SplitStartTwo, k.SplitStartPotts),
			k.SplitBlack, k.SplitRed, g.byModel(k.SplitDualTwo, k.SplitDualPotts))
		g.scheme = scheme{stages: stages, closing: g.byModel(k.SplitLastTwo, k.SplitLastPotts), prime: k.SplitPrime, barred: true}
	}
}

// configure fits u and the flow to the current costs and parameters, and measures them, in one pass.
func (s *Solver) configure(g *grid) {
	k, params := g.kernels, s.paramsFor(g)
	if params.Method == RPDRQ && !g.splitting {
		g.addSplittingPlanes()
	}
	if s.params.Plain || g.Alpha != float32(s.params.Alpha) || g.scheme.barred != (params.Method == RPDRQ) {
		g.changed.add(g.stirred)
	}
	g.surroundChanged()
	// The plain iteration goes on with its own source and sink flows, and the fast path makes new ones.
	keepsFlows := s.params.Plain && (g.scheme.plain || g.blank)
	if keepsFlows && g.scheme.barred {
		g.Shift = g.Tau
		s.sweeper.add(k.SplitShift, g.measured)
		s.sweeper.run(g)
	}
	c, tau := s.steps(g)
	g.adopt(params, c, tau)
	g.scheme.plain, g.blank = s.params.Plain, false
	clear(g.primed)

	s.sweeper.add(k.Confine, g.active)
	if !s.params.Plain {
		s.sweeper.add(g.byModel(k.PinTwo, k.PinPotts), g.active)
	}
	if g.scheme.barred {
		s.sweeper.add(k.Trim, g.active)
	}
	if s.params.Plain {
		s.prime(g, !keepsFlows)
	}
	s.measure(g)
}

// prime queues what the measured tiles need before their first iteration. Most tiles never have one.
func (s *Solver) prime(g *grid, balance bool) {
	k, list := g.kernels, g.unprimed()
	if list == nil {
		return
	}
	if balance {
		// Without this a change of costs would unsettle regions whose label stays.
		s.sweeper.add(g.byModel(k.BalanceTwo, k.BalancePotts), list)
	}
	if g.scheme.barred {
		g.Shift = -g.Tau
		s.sweeper.add(k.SplitShift, list)
	}
	s.sweeper.add(g.scheme.prime, list)
}

func (s *Solver) measure(g *grid) {
	g.sumMemory = withRoomFor(g.sumMemory, len(g.measured.tiles)*g.tileChunks(), g.used*g.tileChunks())
	g.Sums = g.sumMemory
	s.sweeper.add(g.byModel(g.kernels.MeasureTwo, g.kernels.MeasurePotts), g.measured)
	s.sweeper.run(g)
	total := g.collect()
	g.energy, g.gap = total.energy+g.floorTotal, total.gap
}
