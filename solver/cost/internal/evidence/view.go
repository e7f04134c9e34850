package evidence

// A View is a belief as a scene's regions see it.
type View struct {
	*Belief
	mean, around, appearance, signedDepth Values

	partsAt    [2][]int32 // for each side and region, the part that reaches deepest into it, or −1
	partSteps  []float32  // link costs that are low within a part
	wallSteps  []float32  // those of the image, with the belief's outlines as further edges
	insideArea Values
}

// NewView relates a belief to the regions.
func (s *Scene) NewView(b *Belief) *View {
	const wallHeight = 6
	v := &View{Belief: b}
	v.gather(s)
	lean := v.mean.each(func(_ int, p float32) float32 { return 2*p - 1 })
	v.around = s.spread(lean)[0]

	like := s.density(lean.each(func(_ int, q float32) float32 { return max(q, 0) })).log(rareAppearance, 1)
	unlike := s.density(lean.each(func(k int, q float32) float32 { return max(-q, 0) * v.insideArea[k] })).log(rareAppearance, 1)
	v.appearance = like.each(func(k int, own float32) float32 { return own - unlike[k] })

	v.partSteps = s.stepsOver(v.mean)
	for n, step := range v.partSteps {
		v.wallSteps = append(v.wallSteps, s.farSteps[n]+wallHeight*step)
	}
	return v
}

func (v *View) gather(s *Scene) {
	count := len(s.Regions)
	v.mean, v.signedDepth = make(Values, count), make(Values, count)
	var deepest [2]Values
	for side := range deepest {
		deepest[side] = make(Values, count)
		v.partsAt[side] = make([]int32, count)
		for k := range count {
			v.partsAt[side][k] = -1
		}
	}
	for i, k := range s.Owner {
		side, share := v.side(i), 1/s.Regions[k].Area
		v.mean[k] += share * v.Values[i]
		v.signedDepth[k] += share * float32(2*side-1) * v.depth[i]
		if v.depth[i] > deepest[side][k] {
			deepest[side][k] = v.depth[i]
			v.partsAt[side][k] = v.partOf[i]
		}
	}
	v.insideArea = v.areaShares(s)
}

// areaShares is 1 well within the area that the prior has seen, and fades to 0 at a cut edge of it.
func (v *View) areaShares(s *Scene) Values {
	const fade = 16
	open := func(edge, limit, beyond int) float32 {
		if edge == limit {
			return float32(edge + beyond)
		}
		return float32(edge)
	}
	left, right := open(v.Area.Min.X, 0, -fade), open(v.Area.Max.X, v.Width(), fade)
	top, bottom := open(v.Area.Min.Y, 0, -fade), open(v.Area.Max.Y, v.Height(), fade)
	return s.byPlace(func(x, y float32) float32 { return min(max(min(x-left, right-x, y-top, bottom-y)/fade, 0), 1) })
}
