package solver

// The coarsest grid has at most this many pixels, few enough for flow to cross it quickly.
const coarsestPixels = 3000

// coarser returns a grid of half the size, or nil if g is small enough.
func (g *grid) coarser() *grid {
	if g.width*g.height <= coarsestPixels {
		return nil
	}
	c := newGrid((g.width+1)/2, (g.height+1)/2, g.labels)
	c.allocate([]*[]float32{&c.sent[0], &c.sent[1], &c.sent[2]}, nil)
	return c
}

// restrict gives g the problem of the finer grid. Boundaries halve in length,
// so the summed costs are halved too. The weights are averaged.
func (g *grid) restrict(fine *grid) {
	g.eachRow(func(y int) {
		top, bottom := 2*y, min(2*y+1, fine.height-1)
		share := float32(bottom-top+1) / 4
		pairs := fine.width / 2
		for label := range g.labels {
			a, b, out := fine.costRow(label, top), fine.costRow(label, bottom), g.costRow(label, y)
			for x := range pairs {
				out[x] = share * ((a[2*x] + a[2*x+1]) + (b[2*x] + b[2*x+1]))
			}
			if pairs < g.width {
				out[pairs] = share * (a[2*pairs] + b[2*pairs])
			}
		}
		a, b, out := fine.row(fine.W, 0, top), fine.row(fine.W, 0, bottom), g.row(g.W, 0, y)
		for x := range out {
			left, right := 2*x, min(2*x+1, len(a)-1)
			out[x] = 0.25 * ((a[left] + a[right]) + (b[left] + b[right]))
		}
	})
}

// prolong adds to g what the coarser grid has gained since it was last asked.
// Where an edit changed nothing there, g keeps its settled detail. The flow is
// interpolated along its own direction, which preserves its divergence.
func (g *grid) prolong(c *grid) {
	c.eachRow(func(y int) {
		for label := range c.Labels {
			at := c.at(label, y)
			u, qx, qy, qyAbove := c.U[at:][:c.width], c.Qx[at:][:c.width], c.Qy[at:][:c.width], c.Qy[at-c.Row:][:c.width]
			u0, qx0, qy0, qyAbove0 := c.sent[0][at:][:c.width], c.sent[1][at:][:c.width], c.sent[2][at:][:c.width], c.sent[2][at-c.Row:][:c.width]
			for fy := 2 * y; fy < min(2*y+2, g.height); fy++ {
				// An odd width spills into the padding, where confine clears the flow.
				to := g.at(label, fy)
				fu, fx, fy2 := g.U[to:][:2*c.width], g.Qx[to:][:2*c.width], g.Qy[to:][:2*c.width]
				above := float32(1-fy&1) / 2
				var left float32
				for x := range u {
					du, dx := u[x]-u0[x], qx[x]-qx0[x]
					dy := (1-above)*(qy[x]-qy0[x]) + above*(qyAbove[x]-qyAbove0[x])
					fu[2*x] += du
					fu[2*x+1] += du
					fx[2*x] += (left + dx) / 2
					fx[2*x+1] += dx
					fy2[2*x] += dy
					fy2[2*x+1] += dy
					left = dx
				}
			}
		}
	})
	c.markSent()
}

func (g *grid) markSent() {
	copy(g.sent[0], g.U)
	copy(g.sent[1], g.Qx)
	copy(g.sent[2], g.Qy)
}
