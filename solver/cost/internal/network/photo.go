package network

import (
	_ "embed" // for the weights
	"slices"
	"sync"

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

	mu     sync.Mutex
	recent []*finding // the newest last
}

// A finding is the object of a prompt without its corrections. It is kept, so that a correction takes only one more pass.
type finding struct {
	prompt           Prompt
	plain, sharpened []Patch
}

// Predict finds the object of a prompt, which must have strokes of its own or a box.
func (p *Photo) Predict(prompt Prompt, threads int) Prediction {
	s := search{full: p.Full.Grid, margin: 0.3, least: 48, settled: 0.45}
	first, dabs, hasStroke := prompt.withoutCorrections(s.full)
	var bias float32
	if hasStroke && prompt.Box.Empty() {
		bias = strokeBias
	}
	pass := func(prompt Prompt, area ndimage.Box, previous *Patch) Patch {
		patch := p.pass(prompt, area, previous, threads)
		vector.Scale(patch.Logits.Values, patch.Logits.Values, 1, bias)
		return patch
	}
	s.Prompt, s.pass = first, func(area ndimage.Box, previous *Patch) Patch { return pass(first, area, previous) }

	found := p.recall(first)
	if found == nil {
		found = s.findInPhoto()
		p.remember(found)
	}
	patches := slices.Clone(found.sharpened)
	for k, patch := range found.plain {
		if area, touched := s.areaToCorrect(patch, dabs, k == 0); touched {
			patches[k].correction = correctionOf(patch, pass(prompt, area, &patch), dabs, s.full)
		}
	}
	return Prediction{s.full, patches}
}

func (s search) findInPhoto() *finding {
	found := &finding{prompt: s.Prompt}
	if s.Box.Empty() {
		found.plain = s.refine(s.firstArea(), nil, mostPhotoPasses)
	} else {
		area := s.around(s.Box, boxMargin)
		first := s.pass(area, nil)
		found.plain = []Patch{s.pass(area, &first)}
	}
	for _, patch := range found.plain {
		if s.Box.Empty() {
			dropUnmarked(patch.Logits, cellsWith(s.Own, s.full, patch.Area, photoNet.Grid))
		}
		found.sharpened = append(found.sharpened, patch.sharpened(photoSharpening, photoNeighbourhood))
	}
	return found
}

func (p *Photo) recall(prompt Prompt) *finding {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, found := range p.recent {
		if found.prompt.Box == prompt.Box && slices.Equal(found.prompt.Own, prompt.Own) && slices.Equal(found.prompt.Other, prompt.Other) {
			return found
		}
	}
	return nil
}

func (p *Photo) remember(found *finding) {
	const most = 16
	p.mu.Lock()
	defer p.mu.Unlock()
	p.recent = append(p.recent[max(len(p.recent)+1-most, 0):], found)
}

// firstArea is the whole image, unless the strokes show that the object is small.
func (s search) firstArea() ndimage.Box {
	own := s.full.BoxOf(s.Own...)
	if len(s.Other) == 0 {
		return s.full.Bounds()
	}
	return s.around(own.Union(s.full.BoxOf(s.Other...)), strokesMargin)
}

func (p *Photo) pass(prompt Prompt, area ndimage.Box, previous *Patch, threads int) Patch {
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
