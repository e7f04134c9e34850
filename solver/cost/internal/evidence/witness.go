package evidence

import (
	"image"

	"scribblecut/solver/cost/internal/raster"
)

// An Ink is a painted working pixel.
type Ink struct {
	Pixel int32
	Label uint8
}

// A Case asks whether each region has one label or any other.
type Case struct {
	Label uint8
	Ink   []Ink
	Box   image.Rectangle

	// Lead is the label's lead by the strokes alone. It is nil if they only correct the prior.
	Lead Values
}

// Inputs are what Trust knows of a region and one view; see Scene.Inputs.
type Inputs [InputCount]float32

// InputCount is the length of Inputs.
const InputCount = 33

// longestLead bounds a lead, beyond which the strokes are simply sure.
const longestLead = 8

// A testimony is what the strokes of one side say about a view.
type testimony struct {
	agreement float32 // the share of them on their own side of the belief
	seeds     Values
	authority Values
	against   Values // the seeds that contradict the belief

	inPart    []float32 // their weight in each part
	depthIn   []float32 // the deepest of them in each part
	total     float32
	partPath  Values // from all of them, within the belief's parts
	wallPath  Values // from those that contradict it
	wallLook  Values
	wallReach Values
}

func (s *Scene) hear(v *View, c Case, side int) *testimony {
	const enoughPixels = 8
	t := &testimony{seeds: make(Values, len(s.Regions)), against: make(Values, len(s.Regions))}
	t.inPart, t.depthIn = make([]float32, len(v.parts)), make([]float32, len(v.parts))
	own := func(ink Ink) bool { return (ink.Label == c.Label) == (side == inside) }
	for _, ink := range c.Ink {
		k := s.Owner[ink.Pixel]
		if own(ink) {
			t.seeds[k] = min(t.seeds[k]+1.0/enoughPixels, 1)
		}
		if own(ink) && v.side(int(ink.Pixel)) != side {
			t.against[k] = min(t.against[k]+1.0/enoughPixels, 1)
		}
	}

	t.authority = s.authority(t.seeds)
	const benefit = 1e-3 // of the doubt, for a side that has no strokes
	t.agreement, t.total = benefit, benefit
	for _, ink := range c.Ink {
		if !own(ink) {
			continue
		}
		weight, p := t.authority[s.Owner[ink.Pixel]], v.partOf[ink.Pixel]
		t.total += weight
		t.inPart[p] += weight
		t.depthIn[p] = max(t.depthIn[p], v.depth[ink.Pixel])
		if v.parts[p].side == side {
			t.agreement += weight
		}
	}
	t.agreement /= t.total
	t.trace(s, v)
	return t
}

func (t *testimony) trace(s *Scene, v *View) {
	const dabHandicap, furthestReach = 0.1, 200
	t.partPath = s.reach(t.seeds, v.partSteps, furthestLook,
		func(k int, seed float32) float32 { return dabHandicap*(1-t.authority[k]) + (1-seed)/2 })
	t.wallPath = s.reach(t.against, v.wallSteps, 2*furthest, func(_ int, seed float32) float32 { return 1 - seed })
	t.wallLook = s.density(t.against)
	t.wallReach = s.distanceTo(nonZero(t.against), furthestReach, func(int) float32 { return 0 })
}

// A hearing sets one view against the strokes.
type hearing struct {
	*View
	Case
	sides [2]*testimony

	overlap, boxFill, inBox float32
	partLead, partInBox     []float32
}

func (s *Scene) newHearing(v *View, c Case) *hearing {
	h := &hearing{View: v, Case: c, sides: [2]*testimony{s.hear(v, c, outside), s.hear(v, c, inside)}}
	h.partLead, h.partInBox = make([]float32, len(v.parts)), make([]float32, len(v.parts))
	if c.Lead == nil {
		return h
	}

	var both, either, believed float32
	var boxed image.Rectangle
	weights := make([]float32, len(v.parts))
	for k, r := range s.Regions {
		at := image.Pt(int(r.X), int(r.Y))
		inBox := truth(c.Box.Empty() || at.In(c.Box))
		led := inBox * (0.5 + softSign(c.Lead[k])/2)
		both += r.Area * min(led, v.mean[k]*inBox)
		either += r.Area * max(led, v.mean[k]*inBox)
		believed += r.Area * v.mean[k]
		h.inBox += r.Area * v.mean[k] * inBox

		p := v.partsAt[inside][k]
		if p >= 0 {
			weights[p] += v.mean[k]
			h.partLead[p] += v.mean[k] * (2*led - 1)
			h.partInBox[p] += v.mean[k] * inBox
		}
		if v.mean[k]*inBox > 0.5 {
			boxed = boxed.Union(image.Rectangle{Min: at, Max: at}.Inset(-boxSlack))
		}
	}
	for p, weight := range weights {
		h.partLead[p] /= weight + tiny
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

// lead is bounded, and 0 if the strokes only correct.
func (c Case) lead(k int) float32 {
	if c.Lead == nil {
		return 0
	}
	return min(max(c.Lead[k], -longestLead), longestLead)
}

// Inputs describes each region for Trust. All values are roughly within −1 to 1;
// changing any needs make fit.
func (s *Scene) Inputs(v *View, c Case) []Inputs {
	h := s.newHearing(v, c)
	against, object := h.sides[outside], h.sides[inside]
	boxed := truth(!c.Box.Empty())
	everywhere := []float32{
		truth(c.Lead == nil), boxed, truth(v.Area.Size() != image.Pt(v.Width, v.Height)),
		2*object.agreement - 1, 2*against.agreement*against.agreement*against.agreement - 1,
		2*h.overlap - 1, softSign(3 * v.edgeFit), boxed * (2*h.boxFill - 1), boxed * (2*h.inBox - 1),
	}

	all := make([]Inputs, len(s.Regions))
	for k := range all {
		values := all[k][:0]
		values = append(values, everywhere...)
		values = append(values, c.lead(k)/longestLead*2, softSign(c.lead(k)))
		values = append(values, 2*v.mean[k]-1, v.around[k], v.look[k]/4, softSign(v.signedDepth[k]/12), v.insideArea[k]-1)
		values = h.appendParts(values, k)
		for _, t := range h.sides {
			values = append(values,
				raster.Decay(2*t.partPath[k]), raster.Decay(t.wallPath[k]/2), raster.Decay(t.wallPath[k]/8),
				raster.Log(t.wallLook[k]/rareLook+1)/5, raster.Decay(t.wallReach[k]/30))
		}
		all[k] = Inputs(values)
	}
	return all
}

// appendParts describes the parts that a region lies in, on either side.
func (h *hearing) appendParts(values []float32, k int) []float32 {
	const dabWeight = 20
	var object [6]float32
	p := h.partsAt[inside][k]
	if p >= 0 {
		own, part := h.sides[inside], &h.parts[p]
		object = [6]float32{
			2*softSign(4*own.inPart[p]/own.total) - 1 + truth(own.total < 1),
			softSign(h.sides[outside].inPart[p] / dabWeight),
			h.partLead[p] - truth(!h.Box.Empty())*(1-h.partInBox[p]),
			2*raster.Sqrt(part.area/h.largest[inside]) - 1,
			softSign(3 * part.edgeFit()),
			h.struck(outside, p),
		}
	}
	return append(append(values, object[:]...), h.struck(inside, h.partsAt[outside][k]))
}

// struck is 1 if a side's strokes reach the very core of a part, which then is likely wrong as a whole.
func (h *hearing) struck(side int, p int32) float32 {
	if p < 0 {
		return 0
	}
	part := h.parts[p]
	isLargest := part.area == h.largest[part.side]
	return h.sides[side].depthIn[p] / part.deepest * (1 - truth(isLargest)*0.75)
}
