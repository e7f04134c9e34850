package prior

import (
	"fmt"
	"image"
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
)

// A valueMap is one number for each pixel, as a file had it.
type valueMap struct {
	size   image.Point
	values []float32
}

func valueMapOf(size image.Point, value func(x, y int) float32) valueMap {
	s := valueMap{size, make([]float32, size.X*size.Y)}
	for i := range s.values {
		s.values[i] = value(i%size.X, i/size.X)
	}
	return s
}

// plane rounds the values, times a factor, to bytes.
func (s valueMap) plane(factor float32) *document.Plane {
	picture := image.NewGray(image.Rectangle{Max: s.size})
	for i, v := range s.values {
		picture.Pix[i] = uint8(min(max(v*factor, 0), math.MaxUint8) + 0.5)
	}
	return document.NewPlane(picture)
}

func maskOf(plane *document.Plane) *document.Prior {
	return document.NewSoftPrior(map[uint8]*document.Plane{document.Foreground: plane})
}

func fromImage(m *imageio.Image) (mask, error) {
	indices := m.Indices()
	if indices != nil && m.Channels == 3 {
		byIndex := valueMapOf(m.Size(), func(x, y int) float32 { return float32(indices[y*m.Width+x]) })
		if byIndex.isLabelMap() || !nearlyGrey(m) && !m.Transparent {
			return mask{values: byIndex}, nil
		}
	}
	switch {
	case m.Transparent:
		return mask{soft: maskOf(valueMapOf(m.Size(), func(x, y int) float32 { return float32(m.Display.NRGBAAt(x, y).A) }).plane(1))}, nil
	case m.Channels == 3 && !nearlyGrey(m):
		return fromColours(m)
	}
	values := valueMapOf(m.Size(), func(x, y int) float32 { return m.Value(x, y, 0) })
	return mask{values: values, deep: m.Deep()}, checkFinite(values.values)
}

// nearlyGrey lets a mask pass that lossy compression has tinted.
func nearlyGrey(m *imageio.Image) bool {
	const tint = 24
	for pixel := range slices.Chunk(m.Display.Pix, 4) {
		if slices.Max(pixel[:3])-slices.Min(pixel[:3]) > tint {
			return false
		}
	}
	return true
}

// probabilities takes the numbers for those, or for logits if any is well below 0.
func (s valueMap) probabilities() *document.Prior {
	if slices.Min(s.values) >= -slack {
		return maskOf(s.plane(math.MaxUint8 / fullScale(slices.Max(s.values))))
	}
	for i, v := range s.values {
		s.values[i] = float32(1 / (1 + math.Exp(-float64(v))))
	}
	return maskOf(s.plane(math.MaxUint8))
}

// slack is how far resampling may have pushed a probability beyond 0 or 1.
const slack = 0.2

// fullScale guesses the value that stands for certainty.
func fullScale(highest float32) float32 {
	switch {
	case highest <= 1+slack:
		return 1
	case highest <= math.MaxUint8:
		return math.MaxUint8
	}
	return max(highest, math.MaxUint16)
}

func checkFinite(values []float32) error {
	at := slices.IndexFunc(values, func(v float32) bool { return math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) })
	if at >= 0 {
		return fmt.Errorf("it holds %v, which is no probability", values[at])
	}
	return nil
}

// void marks the pixels that a label map leaves open, in PASCAL VOC and after it.
const void = 255

// isLabelMap tells labels from a mask, which has only black and white, or shades that run into each other.
func (s valueMap) isLabelMap() bool {
	const mostLabels, fewShades, darkBelow = 64, 8, 128
	seen := map[float32]bool{}
	jumps, gentle := 0, 0
	for i, v := range s.values {
		if v != float32(uint8(v)) {
			return false
		}
		if i > 0 && v == s.values[i-1] {
			continue
		}
		seen[v] = true
		jumps++
		if i > 0 && math.Abs(float64(v-s.values[i-1])) <= 1 {
			gentle++
		}
	}

	hasWhite := seen[void]
	delete(seen, void)
	delete(seen, 0)
	for v := range seen {
		if hasWhite && v >= darkBelow { // a step on the way to white
			return false
		}
	}
	return len(seen) > 0 && len(seen) <= mostLabels && (len(seen) < fewShades || 4*gentle < 3*jumps)
}

// displacedClass is the label for class 2 of a map whose background is 0, since label 2 is the background here.
const displacedClass = 254

// zeroIsBackground tells other tools' label maps from ours, in which 0 is unmarked and 2 the background.
func (s valueMap) zeroIsBackground() bool {
	return !slices.Contains(s.values, float32(document.Background)) || s.framedByZero()
}

// labelMap takes the value for the label.
func (s valueMap) labelMap(zeroIsBackground bool) *document.Prior {
	labels := s.plane(1)
	for i, id := range labels.Pix {
		switch {
		case id == void:
			labels.Pix[i] = 0
		case id == 0 && zeroIsBackground:
			labels.Pix[i] = document.Background
		case id == document.Background && zeroIsBackground:
			labels.Pix[i] = displacedClass
		}
	}
	return document.NewMapPrior(labels)
}

// framedByZero reports whether there is more 0 than 2, both on the border and overall.
func (s valueMap) framedByZero() bool {
	var overall, border int
	for i, v := range s.values {
		vote := 0
		switch v {
		case 0:
			vote = 1
		case float32(document.Background):
			vote = -1
		}
		overall += vote
		x, y := i%s.size.X, i/s.size.X
		if x == 0 || y == 0 || x == s.size.X-1 || y == s.size.Y-1 {
			border += vote
		}
	}
	return overall > 0 && border > 0
}
