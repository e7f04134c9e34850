package network

import (
	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// Influence is how far some corrections reach: Surest on them, and less with the geodesic distance from them.
func (v Volume) Influence(strokes []ndimage.Run, threads int) Prediction {
	const reachShare, leastReach, fading = 0.08, 6, 0.6
	full, grid := v[0].Grid, volumeNet.Grid
	s, found := search{full: full}, Prediction{Grid: full}
	labels := ndimage.Join(ndimage.InReadingOrder(strokes), func(int, int) bool { return true })
	for _, stroke := range labels {
		box := full.BoxOf(stroke.Runs...)
		s.least = s.longestSide(box) + 2*max(reachShare*s.longestSide(full.Bounds()), leastReach)
		area := s.around(box, reachShare)
		var channels [][]float32
		for _, channel := range v {
			channels = append(channels, crop(channel, area, grid, threads))
		}
		own := cellsWith(stroke.Runs, full, area, grid)
		logits := ndimage.New(grid)
		for i, nearness := range volumeInputs(mixed(channels, own), own, make([]bool, len(own)), threads)[planeGeodesic] {
			distance := (2/nearness - 1) / fading
			logits.Values[i] = raster.Decay(distance * distance * distance * distance)
		}
		vector.Scale(logits.Values, logits.Values, 2*Surest, -Surest)
		found.Patches = append(found.Patches, Patch{Area: area, Logits: logits})
	}
	return found
}
