package evidence

import (
	"image"

	"scribblecut/internal/nn"
	"scribblecut/solver/cost/internal/raster"
)

// A SeedPixel is a painted working pixel.
type SeedPixel struct {
	Pixel int32
	Label uint8
}

// A Case asks whether each region has one label or any other.
type Case struct {
	Label     uint8
	SeedPixel []SeedPixel
	Box       image.Rectangle

	// Margin is the label's margin by the strokes alone. It is nil if they only correct the prior.
	Margin Values
}

// Inputs are the features of one view for WeighViews: a row for each, with a value for each region.
type Inputs [][]float32

// InputCount is the length of Inputs.
const InputCount = 33

// outsideAreaInput is the one that is 0 within a view's area and falls to −1 beyond it.
const outsideAreaInput = 15

// longestMargin bounds a margin, beyond which the strokes are simply sure.
const longestMargin = 8

// A strokeAgreement is what the strokes of one side say about a view.
type strokeAgreement struct {
	agreement    float32 // the share of them on their own side of the belief
	seeds        Values
	strokeWeight Values
	against      Values // the seeds that contradict the belief

	inPart         []float32 // their weight in each part
	depthIn        []float32 // the deepest of them in each part
	total          float32
	partPath       Values // from all of them, within the belief's parts
	wallPath       Values // from those that contradict it
	wallAppearance Values
	wallReach      Values
}

func (s *Scene) agreementOf(v *View, c Case, side int) *strokeAgreement {
	const enoughPixels = 8
	t := &strokeAgreement{seeds: make(Values, len(s.Regions)), against: make(Values, len(s.Regions))}
	t.inPart, t.depthIn = make([]float32, len(v.parts)), make([]float32, len(v.parts))
	own := func(seedPixel SeedPixel) bool { return (seedPixel.Label == c.Label) == (side == inside) }
	for _, seedPixel := range c.SeedPixel {
		k := s.Owner[seedPixel.Pixel]
		if own(seedPixel) {
			t.seeds[k] = min(t.seeds[k]+1.0/enoughPixels, 1)
		}
		if own(seedPixel) && v.side(int(seedPixel.Pixel)) != side {
			t.against[k] = min(t.against[k]+1.0/enoughPixels, 1)
		}
	}

	t.strokeWeight = s.strokeWeight(t.seeds)
	const benefit = 1e-3 // of the doubt, for a side that has no strokes
	t.agreement, t.total = benefit, benefit
	for _, seedPixel := range c.SeedPixel {
		if !own(seedPixel) {
			continue
		}
		weight, p := t.strokeWeight[s.Owner[seedPixel.Pixel]], v.partOf[seedPixel.Pixel]
		t.total += weight
		t.inPart[p] += weight
		t.depthIn[p] = max(t.depthIn[p], v.depth[seedPixel.Pixel])
		if v.parts[p].side == side {
			t.agreement += weight
		}
	}
	t.agreement /= t.total
	t.trace(s, v)
	return t
}

func (t *strokeAgreement) trace(s *Scene, v *View) {
	const dabHandicap, furthestReach = 0.1, 200
	t.partPath = s.reach(t.seeds, v.partSteps, furthestAppearance,
		func(k int, seed float32) float32 { return dabHandicap*(1-t.strokeWeight[k]) + (1-seed)/2 })
	t.wallPath = s.reach(t.against, v.wallSteps, 2*furthest, func(_ int, seed float32) float32 { return 1 - seed })
	t.wallAppearance = s.density(t.against)
	t.wallReach = s.distanceTo(nonZero(t.against), furthestReach, func(int) float32 { return 0 })
}

// priorFeatures compare one view with the strokes.
type priorFeatures struct {
	*View
	Case
	sides [2]*strokeAgreement

	overlap, boxFill, inBox float32
	partMargin, partInBox   []float32
}

func (s *Scene) newPriorFeatures(v *View, c Case) *priorFeatures {
	h := &priorFeatures{View: v, Case: c, sides: [2]*strokeAgreement{s.agreementOf(v, c, outside), s.agreementOf(v, c, inside)}}
	h.partMargin, h.partInBox = make([]float32, len(v.parts)), make([]float32, len(v.parts))
	if c.Margin == nil {
		return h
	}

	var both, either, believed float32
	var boxed image.Rectangle
	weights := make([]float32, len(v.parts))
	for k, r := range s.Regions {
		at := image.Pt(int(r.X), int(r.Y))
		inBox := truth(c.Box.Empty() || at.In(c.Box))
		led := inBox * (0.5 + softSign(c.Margin[k])/2)
		both += r.Area * min(led, v.mean[k]*inBox)
		either += r.Area * max(led, v.mean[k]*inBox)
		believed += r.Area * v.mean[k]
		h.inBox += r.Area * v.mean[k] * inBox

		p := v.partsAt[inside][k]
		if p >= 0 {
			weights[p] += v.mean[k]
			h.partMargin[p] += v.mean[k] * (2*led - 1)
			h.partInBox[p] += v.mean[k] * inBox
		}
		if v.mean[k]*inBox > 0.5 {
			boxed = boxed.Union(image.Rectangle{Min: at, Max: at}.Inset(-boxSlack))
		}
	}
	for p, weight := range weights {
		h.partMargin[p] /= weight + tiny
		h.partInBox[p] /= weight + tiny
	}
	h.overlap = both / (either + tiny)
	h.inBox /= believed + tiny
	h.boxFill = areaOf(boxed.Intersect(c.Box)) / (areaOf(c.Box) + tiny)
	return h
}

const (
	tiny     = 1e-6
	boxSlack = 12 // between the centre of an object's last region and a box round it
)

func areaOf(r image.Rectangle) float32 { return float32(r.Dx() * r.Dy()) }

func truth(holds bool) float32 {
	if holds {
		return 1
	}
	return 0
}

func softSign(x float32) float32 { return x / (1 + raster.Abs(x)) }

// margin is bounded, and 0 if the strokes only correct.
func (c Case) margin(k int) float32 {
	if c.Margin == nil {
		return 0
	}
	return min(max(c.Margin[k], -longestMargin), longestMargin)
}

// Inputs describes each region for Trust. All values are roughly within −1 to 1;
// changing any needs make fit.
func (s *Scene) Inputs(v *View, c Case) Inputs {
	h := s.newPriorFeatures(v, c)
	against, object := h.sides[outside], h.sides[inside]
	boxed := truth(!c.Box.Empty())
	everywhere := []float32{
		truth(c.Margin == nil), boxed, truth(v.Area.Size() != image.Pt(v.Width(), v.Height())),
		2*object.agreement - 1, 2*against.agreement*against.agreement*against.agreement - 1,
		2*h.overlap - 1, softSign(3 * v.edgeFit), boxed * (2*h.boxFill - 1), boxed * (2*h.inBox - 1),
	}

	all, values := nn.Rows(InputCount, len(s.Regions)), make([]float32, InputCount)
	for k := range s.Regions {
		values = values[:0]
		values = append(values, everywhere...)
		values = append(values, c.margin(k)/longestMargin*2, softSign(c.margin(k)))
		values = append(values, 2*v.mean[k]-1, v.around[k], v.appearance[k]/4, softSign(v.signedDepth[k]/12), v.insideArea[k]-1)
		values = h.appendParts(values, k)
		for _, t := range h.sides {
			values = append(values,
				raster.Decay(2*t.partPath[k]), raster.Decay(t.wallPath[k]/2), raster.Decay(t.wallPath[k]/8),
				raster.Log(t.wallAppearance[k]/rareAppearance+1)/5, raster.Decay(t.wallReach[k]/30))
		}
		for n, value := range values {
			all[n][k] = value
		}
	}
	return all
}

// appendParts describes the parts that a region lies in, on either side.
func (h *priorFeatures) appendParts(values []float32, k int) []float32 {
	const dabWeight = 20
	var object [6]float32
	p := h.partsAt[inside][k]
	if p >= 0 {
		own, part := h.sides[inside], &h.parts[p]
		object = [6]float32{
			2*softSign(4*own.inPart[p]/own.total) - 1 + truth(own.total < 1),
			softSign(h.sides[outside].inPart[p] / dabWeight),
			h.partMargin[p] - truth(!h.Box.Empty())*(1-h.partInBox[p]),
			2*raster.Sqrt(part.area/h.largest[inside]) - 1,
			softSign(3 * part.edgeFit()),
			h.coreCovered(outside, p),
		}
	}
	return append(append(values, object[:]...), h.coreCovered(inside, h.partsAt[outside][k]))
}

// coreCovered is 1 if a side's strokes reach the very core of a part, which then is likely wrong as a whole.
func (h *priorFeatures) coreCovered(side int, p int32) float32 {
	if p < 0 {
		return 0
	}
	part := h.parts[p]
	isLargest := part.area == h.largest[part.side]
	return h.sides[side].depthIn[p] / part.deepest * (1 - truth(isLargest)*0.75)
}
