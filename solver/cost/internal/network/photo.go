package network

import (
	_ "embed" // for the weights

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/vector"
)

//go:embed photo.weights
var photoWeights []byte

var photoNet = &nn.UNet{
	Grid: ndimage.Flat(128, 128), Inputs: photoPlanes, Weights: photoWeights,
	Widths: []int{16, 32, 64, 128, 128}, DownBlocks: []int{0, 1, 1, 2, 1}, UpConvs: []int{1, 2, 2, 1},
}

const (
	mostPhotoPasses = 4
	strokeBias      = 1   // on the logits: someone who paints a stroke means more of an object than the network expects
	boxMargin       = 0.1 // margins are shares of the longer side
	strokesMargin   = 3

	photoSharpening, photoNeighbourhood = 8, 3 // see Patch.sharpened
)

// A Photo is an image of one or three channels, at its own size and at a small one that is quick to read.
type Photo struct {
	Full, Small ndimage.Source
}

// Predict finds the object of a prompt, which must have strokes of its own or a box.
func (p Photo) Predict(prompt Prompt, threads int) Prediction {
	s := search{full: p.Full.Grid, margin: 0.3, least: 48, settled: 0.45}
	var dabs Prompt
	s.Prompt, dabs = prompt.withoutCorrections(s.full)
	var bias float32
	if strokes, _ := strokesAndDabs(prompt.Own, s.full); strokes != nil && prompt.Box.Empty() {
		bias = strokeBias
	}
	pass := func(prompt Prompt, area ndimage.Box, previous *Patch) Patch {
		patch := p.pass(prompt, area, previous, threads)
		vector.Scale(patch.Logits.Values, patch.Logits.Values, 1, bias)
		return patch
	}
	s.pass = func(area ndimage.Box, previous *Patch) Patch { return pass(s.Prompt, area, previous) }
	var patches []Patch
	if prompt.Box.Empty() {
		patches = s.refine(s.firstArea(), nil, mostPhotoPasses)
	} else {
		area := s.around(prompt.Box, boxMargin)
		first := s.pass(area, nil)
		patches = []Patch{s.pass(area, &first)}
	}
	for k, patch := range patches {
		if prompt.Box.Empty() {
			dropUnmarked(patch.Logits, cellsWith(s.Own, s.full, patch.Area, photoNet.Grid))
		}
		if area, touched := s.areaToCorrect(patch, dabs, k == 0); touched {
			patches[k] = mended(patch, pass(prompt, area, &patch), dabs, s.full)
		}
		patches[k] = patches[k].sharpened(photoSharpening, photoNeighbourhood)
	}
	return Prediction{s.full, patches}
}

// firstArea is the whole image, unless the strokes show that the object is small.
func (s search) firstArea() ndimage.Box {
	own := s.full.BoxOf(s.Own...)
	if len(s.Other) == 0 {
		return s.full.Bounds()
	}
	return s.around(own.Union(s.full.BoxOf(s.Other...)), strokesMargin)
}

func (p Photo) pass(prompt Prompt, area ndimage.Box, previous *Patch, threads int) Patch {
	full, grid := p.Full.Grid, photoNet.Grid
	source, part := p.Full, area
	small := area.Rounded(full, p.Small.Grid)
	if p.Small.Cells() < full.Cells() && min(small.Size()[0], small.Size()[1]) >= grid.Width() {
		source, part, area = p.Small, small, small.Rounded(p.Small.Grid, full)
	}

	var box []bool
	if !prompt.Box.Empty() {
		box = cellsWith(ndimage.Block(prompt.Box.Low, prompt.Box.High, full.Height()), full, area, grid)
	}
	var earlier []float32
	if previous != nil {
		earlier = previous.over(area, -Surest)
	}
	own, other := cellsWith(prompt.Own, full, area, grid), cellsWith(prompt.Other, full, area, grid)
	pixels := crop(source, part, grid, threads)
	return newPatch(area, photoNet.Logits(photoInputs(pixels, own, other, box, earlier, threads), threads), planesOf(pixels, grid.Cells()))
}
