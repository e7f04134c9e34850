package solver

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"scribblecut/solver/internal/kernel"
)

// reference is the iterations of docs/methods.md, line by line, in float64.
type reference struct {
	Problem
	Params
	u, ubar, qx, qy, p [][]float64
	ps                 []float64
}

func newReference(p Problem, params Params) *reference {
	r := &reference{Problem: p, Params: params.withDefaults(), ps: make([]float64, p.Width*p.Height)}
	for range fieldCount(p.Labels) {
		for _, planes := range []*[][]float64{&r.u, &r.ubar, &r.qx, &r.qy, &r.p} {
			*planes = append(*planes, make([]float64, len(r.ps)))
		}
	}
	return r
}

func divergence(qx, qy []float64, width int) []float64 {
	d := make([]float64, len(qx))
	for i := range d {
		if i%width < width-1 {
			d[i] += qx[i]
			d[i+1] -= qx[i]
		}
		if i+width < len(d) {
			d[i] += qy[i]
			d[i+width] -= qy[i]
		}
	}
	return d
}

func (r *reference) cost(label, i int) float64 { return float64(r.Costs[label*len(r.ps)+i]) }

func (r *reference) capSource(v float64, i int) float64 {
	if r.Labels == 2 {
		return min(v, r.cost(1, i))
	}
	return v
}

func (r *reference) project(x, y float64, i int) (float64, float64) {
	scale := max(1, math.Hypot(x, y)/(r.Alpha*float64(r.Weights[i])))
	return x / scale, y / scale
}

func (r *reference) moveFlow(l int, potential []float64, step float64) []float64 {
	gx, gy := gradient(potential, r.Width)
	for i := range gx {
		r.qx[l][i], r.qy[l][i] = r.project(r.qx[l][i]+step*gx[i], r.qy[l][i]+step*gy[i], i)
	}
	return divergence(r.qx[l], r.qy[l], r.Width)
}

func (r *reference) admm(rho, relax float64) {
	c, n := r.C, float64(len(r.u))
	var d [][]float64
	for l := range r.u {
		g := divergence(r.qx[l], r.qy[l], r.Width)
		for i := range g {
			g[i] += r.p[l][i] - r.ps[i] - r.u[l][i]/c
		}
		d = append(d, r.moveFlow(l, g, 1.0/8))
	}
	for i, ps := range r.ps {
		e, sum := make([]float64, len(r.u)), 1/c
		if r.Method == PADMMTY && r.Labels == 2 {
			r.ps[i] = r.capSource(r.p[0][i]+d[0][i]-r.u[0][i]/c+1/c, i)
		}
		for l := range r.u {
			e[l] = r.p[l][i] - ps
			if r.Method == PADMMTY {
				r.p[l][i] = min(r.ps[i]-d[l][i]+r.u[l][i]/c, r.cost(l, i))
				sum += r.p[l][i] + d[l][i] - r.u[l][i]/c
			} else {
				z := rho*(e[l]+d[l][i]) - r.u[l][i]/c
				r.p[l][i] = min(r.p[l][i]-z/2, r.cost(l, i))
				sum += z
			}
		}
		if r.Method != PADMMTY {
			r.ps[i] = r.capSource(ps+sum/(2*n), i)
		} else if r.Labels > 2 {
			r.ps[i] = sum / n
		}
		for l := range r.u {
			r.u[l][i] -= relax * c * (r.p[l][i] - r.ps[i] - (1-rho)*e[l] + rho*d[l][i])
		}
	}
}

func total(planes [][]float64, i int) (sum float64) {
	for _, plane := range planes {
		sum += plane[i]
	}
	return sum
}

func (r *reference) alg1() {
	const sigma = 0.4
	for i := range r.ps {
		r.ps[i] = r.capSource(r.ps[i]-sigma*total(r.ubar, i)+sigma, i)
	}
	for l, u := range r.u {
		d := r.moveFlow(l, r.ubar[l], -sigma)
		for i := range u {
			r.p[l][i] = min(r.p[l][i]+sigma*r.ubar[l][i], r.cost(l, i))
			next := u[i] - (d[i]+r.p[l][i]-r.ps[i])/(float64(9+len(r.u))*sigma)
			u[i], r.ubar[l][i] = next, 2*next-u[i]
		}
	}
}

func (r *reference) gaussSeidel(u, rhs []float64) {
	for _, colour := range []int{0, 1, 0} {
		for i := range u {
			x, y := i%r.Width, i/r.Width
			sum, diagonal := rhs[i], float64(len(r.u)+1)
			for _, n := range [][2]int{{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}} {
				if n[0] >= 0 && n[0] < r.Width && n[1] >= 0 && n[1] < r.Height {
					sum, diagonal = sum+u[n[1]*r.Width+n[0]], diagonal+1
				}
			}
			if (x+y)%2 == colour {
				u[i] = sum / diagonal
			}
		}
	}
}

func (r *reference) splitting(rho float64) {
	tau := r.Tau
	var rhs [][]float64
	for l := range r.u {
		b := divergence(r.qx[l], r.qy[l], r.Width)
		for i := range b {
			b[i] = -(b[i]+r.p[l][i]-r.ps[i])/tau + float64(len(r.u))*r.u[l][i] - total(r.u, i)
		}
		rhs = append(rhs, b)
	}
	for l, u := range r.u {
		r.gaussSeidel(u, rhs[l])
		gx, gy := gradient(u, r.Width)
		for i := range u {
			x1, y1, p1 := r.qx[l][i]-tau*gx[i], r.qy[l][i]-tau*gy[i], r.p[l][i]+tau*u[i]
			x, y := r.project(2*x1-r.qx[l][i], 2*y1-r.qy[l][i], i)
			r.qx[l][i] += rho * (x - x1)
			r.qy[l][i] += rho * (y - y1)
			r.p[l][i] += rho * (min(2*p1-r.p[l][i], r.cost(l, i)) - p1)
		}
	}
	for i, ps := range r.ps {
		ps1 := ps - tau*total(r.u, i)
		r.ps[i] += rho * (r.capSource(2*ps1-ps+tau, i) - ps1)
	}
}

func (r *reference) iterate(k int) {
	rho := r.Rho
	if k < r.Ramp {
		rho = 1 + (rho-1)*float64(k)/float64(r.Ramp)
	}
	switch r.Method {
	case RPADMM2:
		r.admm(rho, 1)
	case RPADMM1:
		r.admm(1, r.R)
	case PADMM1, PADMMTY:
		r.admm(1, 1)
	case ALG1:
		r.alg1()
	case RPDRQ:
		r.splitting(rho)
	}
}

func TestKernelsFollowTheWrittenIterations(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rapid.Check(t, func(t *rapid.T) {
			p := drawProblem(t, 70)
			params := Params{Method: drawMethod(t), C: 0.4, Tau: 0.7, Plain: true, Tol: NoTol,
				MaxIter: 19, Ramp: rapid.SampledFrom([]int{0, 5}).Draw(t, "ramp")}
			s, want := mustNew(t, p, params), newReference(p, params)
			for k := range s.Run(t.Context()).Iterations {
				want.iterate(k)
			}
			for l, plane := range want.u {
				for i, u := range plane {
					got := s.full().value(s.full().fieldPlane(l), i%p.Width, i/p.Width)
					if !(math.Abs(float64(got)-u) < 1e-4) {
						t.Fatalf("label %d, pixel %d: u is %v, want %v", l, i, got, u)
					}
				}
			}
		})
	})
}

// With zero flows p and u = 0, the ADMM primer writes div q; with an unbounded
// radius, the flow kernel adds ∇G.
func TestDivergenceIsTheNegativeAdjointOfTheGradient(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		rapid.Check(t, func(t *rapid.T) {
			p := drawProblem(t, 40)
			s := mustNew(t, p, Params{Plain: true, Alpha: 1e5})
			s.Step(t.Context(), 0)
			g := s.full()
			g.FlowStep = 1
			pixels := p.Width * p.Height
			cell := func(plane, i int) *float32 {
				tile, chunk := g.find(i%p.Width, i/p.Width)
				return &g.line(g.slots[tile], chunk, plane)[i%p.Width%kernel.Lanes]
			}
			gradientOf := func(label int) (qx, qy []float64) {
				for i := range pixels {
					*cell(g.flowPlane(0, 0), i), *cell(g.flowPlane(0, 1), i) = 0, 0
					*cell(g.sinkPlane(0), i), *cell(sourcePlane, i) = 0, 0
					*cell(g.sparePlane(0), i) = p.Costs[label*pixels+i]
				}
				s.sweeper.add(g.kernels.Flow, g.measured)
				s.sweeper.run(g)
				for i := range pixels {
					qx, qy = append(qx, float64(*cell(g.flowPlane(0, 0), i))), append(qy, float64(*cell(g.flowPlane(0, 1), i)))
				}
				return qx, qy
			}
			ux, uy := gradientOf(0)
			qx, qy := gradientOf(1)
			s.sweeper.add(g.kernels.AdmmPrime, g.measured)
			s.sweeper.run(g)
			sum := 0.0
			for i := range pixels {
				sum += ux[i]*qx[i] + uy[i]*qy[i] + float64(p.Costs[i])*float64(*cell(g.sparePlane(0), i))
			}
			if math.Abs(sum) > 1e-4 {
				t.Fatalf("⟨∇u, q⟩ + ⟨u, div q⟩ = %v", sum)
			}
		})
	})
}
