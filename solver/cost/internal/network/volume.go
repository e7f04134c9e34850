package network

import (
	_ "embed" // for the weights
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/vector"
)

//go:embed volume.weights
var volumeWeights []byte

var volumeNet = &nn.UNet{
	Grid: ndimage.Spaced([3]int{32, 32, 32}, [3]float64{}), Inputs: volumePlanes, Weights: volumeWeights,
	Widths: []int{32, 48, 64}, DownBlocks: []int{0, 1, 1}, UpConvs: []int{1, 1},
}

const (
	mostVolumePasses = 3
	volumeTurns      = 1
	volumeBias       = -0.6 // the network finds objects a little too large

	// A pass keeps this share of the one before it, which saw more of the surroundings; less if only the object is painted.
	earlierShare, earlierShareAlone = 0.55, 0.2
	beyondPatch                     = -2 // the logit where that pass did not look

	volumeSharpening, volumeNeighbourhood = 10, 2 // see Patch.sharpened
)

// A Volume has a source for each channel.
type Volume []ndimage.Source

// Predict finds the object of a prompt, which must have strokes of its own or a box.
func (v Volume) Predict(prompt Prompt, threads int) Prediction {
	s := search{full: v[0].Grid, margin: 0.12, least: 16, settled: 0.6}
	s.Prompt = withBoxAsStrokes(prompt, s.full)
	s.pass = func(area ndimage.Box, previous *Patch) Patch {
		patch := v.pass(s.Prompt, area, threads)
		patch = averagedOverTurns(patch, s.Prompt, s.full, volumeTurns, threads)
		vector.Scale(patch.Logits.Values, patch.Logits.Values, 1, volumeBias)
		if previous != nil {
			keep := float32(earlierShare)
			if s.Other == nil {
				keep = earlierShareAlone
			}
			vector.Mix(patch.Logits.Values, patch.Logits.Values, previous.over(area, beyondPatch), 1-keep, keep)
		}
		return patch
	}
	patches := s.refine(s.firstVolume(), nil, mostVolumePasses)
	for k, patch := range patches {
		dropUnmarked(patch.Logits, cellsWith(s.Own, s.full, patch.Area, volumeNet.Grid))
		patches[k] = patch.sharpened(volumeSharpening, volumeNeighbourhood)
	}
	return Prediction{s.full, patches}
}

// withBoxAsStrokes draws a box's outline on its three middle slices as others' strokes. Without its own, the object gets the box's middle.
func withBoxAsStrokes(prompt Prompt, full ndimage.Grid) Prompt {
	if prompt.Box.Empty() {
		return prompt
	}
	size, core := prompt.Box.Size(), prompt.Box
	for axis := range size {
		core.Low[axis] += size[axis] * 7 / 16
		core.High[axis] -= size[axis] * 7 / 16
	}
	if prompt.Own == nil {
		prompt.Own = ndimage.Block(core.Low, core.High, full.Height())
	}
	prompt.Other = slices.Clone(prompt.Other)
	for flat := range size {
		for _, across := range []int{(flat + 1) % 3, (flat + 2) % 3} {
			for _, at := range []int{prompt.Box.Low[across] - 1, prompt.Box.High[across]} {
				line := prompt.Box
				line.Low[flat] += size[flat] / 2
				line.High[flat], line.Low[across], line.High[across] = line.Low[flat]+1, at, at+1
				if line = line.Intersect(full.Bounds()); !line.Empty() {
					prompt.Other = append(prompt.Other, ndimage.Block(line.Low, line.High, full.Height())...)
				}
			}
		}
	}
	return prompt
}

// firstVolume guesses the object's extent from its strokes, and from how far the others keep away.
func (s search) firstVolume() ndimage.Box {
	const reachOfClick, leastReaches, margin = 0.25, 1.5, 0.4
	own := s.full.BoxOf(withoutDabs(s.Own)...)
	nearest := s.longestSide(s.full.Bounds()) * reachOfClick
	for k, run := range withoutDabs(s.Other) {
		if reach := s.longestSide(own.Union(s.full.BoxOf(run))); k == 0 || reach < nearest {
			nearest = reach
		}
	}
	s.least = max(s.least, leastReaches*max(nearest, s.longestSide(own)))
	area := s.around(own, margin)
	s.least = 0
	return area.Union(s.around(s.full.BoxOf(s.Own...), s.margin))
}

func (v Volume) pass(prompt Prompt, area ndimage.Box, threads int) Patch {
	var channels [][]float32
	for _, channel := range v {
		channels = append(channels, crop(channel, area, volumeNet.Grid, threads))
	}
	own, other := cellsWith(prompt.Own, v[0].Grid, area, volumeNet.Grid), cellsWith(prompt.Other, v[0].Grid, area, volumeNet.Grid)
	return newPatch(area, volumeNet.Logits(volumeInputs(mixed(channels, own), own, other, threads), threads), channels)
}

// mixed makes one channel of several, each weighted by how well it tells the strokes from the whole crop.
func mixed(channels [][]float32, own []bool) []float32 {
	if len(channels) == 1 {
		return channels[0]
	}
	values, everywhere := make([]float32, len(own)), slices.Repeat([]bool{true}, len(own))
	for _, channel := range channels {
		mean, deviation := meanAndDeviation(channel, own)
		usual, spread := meanAndDeviation(channel, everywhere)
		vector.Mix(values, values, channel, 1, (mean-usual)/(deviation*deviation+0.1*spread*spread+1e-9))
	}
	return values
}

// averagedOverTurns adds passes on the crop with its axes exchanged and reversed, whose errors differ.
func averagedOverTurns(p Patch, prompt Prompt, full ndimage.Grid, turns, threads int) Patch {
	grid := volumeNet.Grid
	own, other := cellsWith(prompt.Own, full, p.Area, grid), cellsWith(prompt.Other, full, p.Area, grid)
	planes, turned := volumeInputs(mixed(p.channels, own), own, other, threads), nn.Rows(volumePlanes, grid.Cells())
	sums, sources := slices.Clone(p.Logits.Values), make([]int, grid.Cells())
	for turn := 1; turn <= turns; turn++ {
		for i := range sources {
			at := grid.Place(i)
			at[turn%3] = grid.Width() - 1 - at[turn%3]
			sources[i] = grid.Index([3]int{at[turn%3], at[(turn+1)%3], at[(turn+2)%3]})
		}
		for c, values := range planes {
			for i, source := range sources {
				turned[c][i] = values[source]
			}
		}
		for i, logit := range volumeNet.Logits(turned, threads).Values {
			sums[sources[i]] += logit
		}
	}
	vector.Scale(sums, sums, 1/float32(turns+1), 0)
	return newPatch(p.Area, ndimage.Image{Grid: grid, Values: sums}, p.channels)
}

// withoutDabs leaves out the filled spots among longer strokes. They are corrections, and should not move the network's view.
func withoutDabs(runs []ndimage.Run) (strokes []ndimage.Run) {
	const fewestRows, leastFill = 2, 0.6
	for _, part := range ndimage.Join(ndimage.InReadingOrder(slices.Clone(runs)), func(int, int) bool { return true }) {
		side := max(part.Bounds.Dx(), part.Bounds.Dy())
		if len(part.Runs) < fewestRows || float64(part.Area) < leastFill*float64(side*side) {
			strokes = append(strokes, part.Runs...)
		}
	}
	if strokes == nil {
		return runs
	}
	return strokes
}

// dropUnmarked removes the parts that no stroke is on.
func dropUnmarked(logits ndimage.Image, own []bool) {
	const dropped = -2
	for _, part := range partsOf(logits, own) {
		if !isMarked(part, own, logits.Grid) {
			ndimage.Paint(logits.Values, logits.Width(), part.Runs, dropped)
		}
	}
}
