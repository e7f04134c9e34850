package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"scribblecut/internal/ndimage"
)

// slideSide is a slide's width and height.
const slideSide = 256

// A slide is a grey picture with its truth.
type slide struct {
	Light  []float32 // from 0 to 1
	Owners []int     // each pixel's nucleus, or 0
}

// A slideMaker holds what all nuclei of a slide share.
type slideMaker struct {
	*rand.Rand
	slide
	grid          ndimage.Grid
	radius        float64
	grain, wobble []float32
}

func (m *slideMaker) between(low, high float64) float64 { return low + (high-low)*m.Float64() }

// sometimes is 0 for a part of all slides, and else up to most.
func (m *slideMaker) sometimes(part, most float64) float32 {
	return float32(most * max(m.Float64()-part, 0) / (1 - part))
}

// paintSlide paints nuclei as a microscope shows them: each with a brightness of its own, blurred, in a haze, and some in cytoplasm.
func paintSlide(rng *rand.Rand) slide {
	m := &slideMaker{Rand: rng, grid: ndimage.Flat(slideSide, slideSide)}
	m.Light, m.Owners = make([]float32, slideSide*slideSide), make([]int, slideSide*slideSide)
	m.radius = math.Exp(m.between(math.Log(4), math.Log(22)))
	m.grain, m.wobble = m.grid.Noise(m.between(0.7, 1+m.radius/6), rng), m.grid.Noise(m.radius/2, rng)
	nuclei := m.scatter()
	m.paintNuclei(nuclei)
	m.addHaze()
	m.addCytoplasm(nuclei)
	m.expose()
	return m.slide
}

// scatter lets a third of the nuclei touch the one before.
func (m *slideMaker) scatter() (nuclei []ellipse) {
	stretch, cover := m.between(0.05, 0.4), m.between(0.03, 0.45)*m.Float64()
	for range 3 + int(cover*slideSide*slideSide/(math.Pi*m.radius*m.radius)) {
		e := ellipse{m.between(0, slideSide), m.between(0, slideSide), m.radius * math.Exp(0.2*m.NormFloat64()), 0, m.between(0, math.Pi)}
		e.elongation = math.Exp(stretch * m.NormFloat64())
		if nuclei != nil && m.IntN(3) == 0 {
			last := nuclei[len(nuclei)-1]
			sin, cos := math.Sincos(m.between(0, 2*math.Pi))
			distance := (e.radius + last.radius) * m.between(0.8, 1.05)
			e.x, e.y = last.x+distance*cos, last.y+distance*sin
		}
		crowds := func(other ellipse) bool { return math.Hypot(e.x-other.x, e.y-other.y) < 0.75*(e.radius+other.radius) }
		if !slices.ContainsFunc(nuclei, crowds) {
			nuclei = append(nuclei, e)
		}
	}
	return nuclei
}

func (m *slideMaker) paintNuclei(nuclei []ellipse) {
	variety, graininess, dome := m.between(0.1, 0.6), m.between(0.02, 0.25), m.between(0, 0.6)
	nearest := make([]float64, len(m.Light))
	for n, nucleus := range nuclei {
		brightness := math.Exp(variety * m.NormFloat64())
		nucleus.each(m.wobble, func(i int, out float64) {
			if m.Owners[i] == 0 || out < nearest[i] {
				m.Owners[i], nearest[i] = n+1, out
				m.Light[i] = float32(brightness * (1 - dome*out) * math.Exp(graininess*float64(m.grain[i])))
			}
		})
	}
}

func (m *slideMaker) addHaze() {
	haze, strength := slices.Clone(m.Light), m.sometimes(0.3, 0.9)
	m.grid.Blur(haze, m.radius*m.between(0.4, 1.5), 1)
	for i, v := range haze {
		m.Light[i] += strength * v
	}
}

func (m *slideMaker) addCytoplasm(nuclei []ellipse) {
	cytoplasm, strength := make([]float32, len(m.Light)), m.sometimes(0.67, 0.5)
	for _, e := range nuclei {
		e.x, e.y = e.x+m.radius*m.NormFloat64()/2, e.y+m.radius*m.NormFloat64()/2
		e.radius, e.elongation = e.radius*m.between(1.5, 4), m.between(0.7, 1.4)
		level := strength * float32(m.between(0.4, 1))
		e.each(m.wobble, func(i int, _ float64) { cytoplasm[i] += level * (1 + 0.15*m.grain[i]) / (1 + 2*cytoplasm[i]) })
	}
	for i, v := range cytoplasm {
		m.Light[i] += v
	}
}

// expose adds the lens's blur, uneven light and the sensor's noise.
func (m *slideMaker) expose() {
	const black = 0.1
	m.grid.Blur(m.Light, m.between(0.4, 0.8+m.radius/8), 1)
	noise, noisiness := m.grid.Noise(0, m.Rand), float32(m.between(0.005, 0.12)*m.Float64())
	glow, glowing := m.grid.Noise(40, m.Rand), m.sometimes(0.45, 0.12)
	exposure := float32(m.between(0.2, 0.6))
	for i, v := range m.Light {
		m.Light[i] = min(max(black+exposure*(v+glowing*glow[i]+noisiness*(1+v)*noise[i]), 0), 1)
	}
}

type ellipse struct{ x, y, radius, elongation, angle float64 }

// each visits the pixels within a wobbly outline, with the square of how far out they are.
func (e ellipse) each(wobble []float32, visit func(i int, out float64)) {
	const wobbliness = 0.1
	reach := int(1.3*e.radius*max(e.elongation, 1/e.elongation)) + 1
	sin, cos := math.Sincos(e.angle)
	for y := max(int(e.y)-reach, 0); y < min(int(e.y)+reach, slideSide); y++ {
		for x := max(int(e.x)-reach, 0); x < min(int(e.x)+reach, slideSide); x++ {
			dx, dy := (float64(x)-e.x)/e.radius, (float64(y)-e.y)/e.radius
			along, across := (dx*cos+dy*sin)/e.elongation, (dy*cos-dx*sin)*e.elongation
			out := along*along + across*across
			if out < 1+wobbliness*float64(wobble[y*slideSide+x]) {
				visit(y*slideSide+x, out)
			}
		}
	}
}
