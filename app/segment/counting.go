package segment

import (
	"scribblecut/app/count"
	"scribblecut/app/document"
	"scribblecut/internal/ndimage"
)

// Counter sets up the counting of a page's objects.
func Counter(state document.State, threads int) count.Counter {
	c := count.Counter{Grid: state.Grid(), Rules: count.Rules(state.Settings.Count), StrokeAt: state.Scribbles.At, Threads: threads}
	if state.Result != nil && state.Result.MayBeFiltered {
		c.Merge = count.ReleasedMergeRule
	}
	for _, seam := range state.Seams.All() {
		c.Seams = append(c.Seams, count.Seam(seam))
	}
	m := state.Source
	for _, band := range state.Bands() {
		c.Channels = append(c.Channels, func(i int) float32 { return m.Bands[band].Share(m.Stored(band, i)) })
	}
	return c
}

// Measure takes a region of a page, connected or not.
func Measure(state document.State, region ndimage.Region) count.Measures {
	var channels []count.Channel
	for band := range state.Source.Bands {
		channels = append(channels, func(i int) float32 { return state.Source.Measured(band, i) })
	}
	m := count.Measure(state.Grid(), state.PixelSize().Size, channels, region)
	m.Scaled.Area *= state.Geometry().Obliquity()
	return m
}
