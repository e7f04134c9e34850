package evidence

import (
	"image"
	"math"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// The features in this file speak only for or against the background. They come
// from how people frame an object and where they put strokes round it.

type backgroundFeature struct {
	id     FeatureID
	values func() Values
}

func (s *Scene) forBackground(m Marks, list []backgroundFeature) []Feature {
	list = append(list, backgroundFeature{featureBias, func() Values { return slices.Repeat(Values{1}, len(s.Regions)) }})
	features := make([]Feature, len(list))
	parallel.Each(len(list), s.threads, func(n int) {
		features[n] = Feature{list[n].id, make([]Values, len(m.Painted))}
		features[n].Labels[m.Background] = list[n].values()
	})
	return features
}

// byPlace evaluates f at each region's centre.
func (s *Scene) byPlace(f func(x, y float32) float32) Values {
	return make(Values, len(s.Regions)).each(func(k int, _ float32) float32 { return f(s.Regions[k].X, s.Regions[k].Y) })
}

// offCentre is 0 at the middle of the frame and 1 on the ellipse within it.
func (s *Scene) offCentre(frame image.Rectangle) Values {
	return s.byPlace(func(x, y float32) float32 {
		x, y = 2*(x-float32(frame.Min.X))/float32(frame.Dx())-1, 2*(y-float32(frame.Min.Y))/float32(frame.Dy())-1
		return min(x*x+y*y, 3)
	})
}

// nearFrame is 1 on the frame and fades within a few regions.
func (s *Scene) nearFrame(frame image.Rectangle) Values {
	return s.byPlace(func(x, y float32) float32 {
		inset := min(x-float32(frame.Min.X), y-float32(frame.Min.Y), float32(frame.Max.X)-x, float32(frame.Max.Y)-y)
		return raster.Decay(max(inset, 0) / 12)
	})
}

// frameFeatures describe the frame round the object, which is the box or the
// image's border.
func (s *Scene) frameFeatures(frame image.Rectangle, rim, nearRim Values) []backgroundFeature {
	path := s.reach(rim, s.farSteps, furthest, func(_ int, sure float32) float32 { return 3 * (1 - sure) })
	return []backgroundFeature{
		{featureFrameAppearance, func() Values { return s.density(rim).log(rareAppearance, 1) }},
		{featureFramePath, func() Values { return path.log(1, furthest) }},
		{featureFrameTouch, func() Values { return nearRim }},
		{featureOffCentre, func() Values { return s.offCentre(frame) }},
		{featureFrameDistance, func() Values { return s.nearFrame(frame) }},
	}
}

func (s *Scene) border() Values {
	on, width, height := make(Values, len(s.Regions)), s.Width, s.Height
	for y := range height {
		on[s.Owner[y*width]], on[s.Owner[y*width+width-1]] = 1, 1
	}
	for x := range width {
		on[s.Owner[x]], on[s.Owner[(height-1)*width+x]] = 1, 1
	}
	return on
}

// rimOf says how surely each region on the frame is background. It is nil for a task without a frame.
func (s *Scene) rimOf(m Marks, paths []Values) Values {
	switch m.Kind() {
	case Boxed:
		return s.boxRim(m.Box)
	case Object: // the border counts less where the object's strokes reach it first
		return s.border().each(func(k int, on float32) float32 {
			a, b := min(paths[1-m.Background][k], furthest), min(paths[m.Background][k], furthest)
			return on * min(1, 2*a*a/(a*a+b*b+1e-6))
		})
	}
	return nil
}

func (s *Scene) boxRim(box image.Rectangle) Values {
	const rimWidth = 16
	rim := s.byPlace(func(x, y float32) float32 {
		p := image.Pt(int(x), int(y))
		return truth(!p.In(box) && p.In(box.Inset(-rimWidth)))
	})
	if slices.Max(rim) == 0 { // the box is the whole image
		return s.border()
	}
	return rim
}

func (s *Scene) coreFeature(box image.Rectangle) backgroundFeature {
	core := s.offCentre(box).each(func(_ int, off float32) float32 { return max(1-off/0.7, 0) })
	return backgroundFeature{featureCoreAppearance, func() Values { return s.density(core).log(rareAppearance, 1) }}
}

func (s *Scene) objectFeatures(m Marks, all []*strokes, paths []Values) []backgroundFeature {
	object, background := all[1-m.Background], all[m.Background]
	return []backgroundFeature{
		{featureShadow, func() Values { return s.detour(object, background) }},
		{featureOutsideStrokes, func() Values { return s.outsideHull(slices.Concat(object.marked, background.marked)) }},
		{featureAlongObject, func() Values { return s.alongAxis(s.ellipseOf(object)) }},
		{featureBelowBackground, func() Values { return s.below(s.ellipseOf(background)) }},
		{featureObjectDistance, func() Values { return object.distance.log(10, math.MaxFloat32) }},
		{featureObjectAppearance, func() Values { return object.alike.log(rareAppearance, 1) }},
		{featureBackgroundDistance, func() Values { return background.distance.log(10, math.MaxFloat32) }},
		{featureObjectPath, func() Values { return paths[1-m.Background].log(1, furthest) }},
	}
}

// detour is how much longer the way to the object's strokes gets if it must
// pass a background stroke. It is least for regions that lie behind one.
func (s *Scene) detour(object, background *strokes) Values {
	const longest = 2000
	via := s.distanceTo(background.marked, longest,
		func(k int) float32 { return object.distance[k] + dabDistance*(1-background.strokeWeight[k]) })
	return object.distance.each(func(k int, direct float32) float32 { return raster.Log(max(via[k]-direct, 0)/(direct+10) + 0.1) })
}

// outsideHull is the signed distance from the convex hull of some regions.
func (s *Scene) outsideHull(marked []int) Values {
	const sides, deepest, furthest, unit = 16, -60, 100, 50
	places := [][]float32{s.byPlace(func(x, _ float32) float32 { return x }), s.byPlace(func(_, y float32) float32 { return y })}
	distances, along := slices.Repeat(Values{deepest}, len(s.Regions)), make(Values, len(s.Regions))
	for n := range sides {
		sin, cos := math.Sincos(2 * math.Pi * float64(n) / sides)
		vector.Mix(along, places[0], places[1], float32(cos), float32(sin))
		offset := float32(-math.MaxFloat32)
		for _, k := range marked {
			offset = max(offset, along[k])
		}
		vector.Scale(along, along, 1, -offset)
		vector.Max(distances, distances, along)
	}
	return distances.each(func(_ int, distance float32) float32 { return min(distance, furthest) / unit })
}
