// Package network asks a neural network where the main object of an image is.
// It runs ONNX models on ONNX Runtime, which is loaded only when first needed.
package network

import (
	"context"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/image/draw"

	"scribblecut/internal/safefile"
)

// A Model is an ONNX file that is loaded on first use. Any goroutine may use it.
type Model struct {
	Path    string
	Threads int // 0 is all cores

	mu     sync.Mutex
	loaded *loadedModel
	idle   *time.Timer
}

// idleTime is how long a model keeps the memory of its last run, about a gigabyte, for the next.
const idleTime = 20 * time.Second

// Load reports whether the model can be run. Its errors are one line, and name the file at fault.
func (m *Model) Load() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.load()
}

func (m *Model) load() (err error) {
	if m.loaded == nil {
		m.loaded, err = loadModel(m.Path, m.Threads)
	}
	return err
}

// Close frees the model's memory until it is next used.
func (m *Model) Close() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.loaded != nil {
		m.loaded.close()
		m.loaded = nil
	}
}

// Recognise returns how surely each place in an area of a picture is object, at
// the model's own size, to be stretched over that area.
func (m *Model) Recognise(ctx context.Context, picture *image.NRGBA, area image.Rectangle) (*image.Gray, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := m.load(); err != nil {
		return nil, err
	}
	family := familyOf(m.Path, m.loaded.size)
	size := m.loaded.size
	if size == (image.Point{}) {
		size = image.Pt(family.side, family.side)
	}

	values, outSize, err := m.loaded.run(ctx, family.input(picture, area, size), size)
	if m.idle != nil {
		m.idle.Stop()
	}
	m.idle = time.AfterFunc(idleTime, m.Close)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, safefile.Named(m.Path, err)
	}
	return beliefOf(values, outSize), nil
}

// A family is models that were trained on inputs scaled alike.
type family struct {
	side            int // of the input, for a model that takes any
	mean, deviation [3]float32
	fullRange       bool // the brightest value counts as 1
}

var (
	isNet = family{side: 1024, mean: [3]float32{0.5, 0.5, 0.5}, deviation: [3]float32{1, 1, 1}}
	u2Net = family{side: 320, mean: [3]float32{0.485, 0.456, 0.406}, deviation: [3]float32{0.229, 0.224, 0.225}, fullRange: true}
)

// familyOf goes by the file's name and then by its input's size, since ONNX does not record the scaling.
func familyOf(path string, size image.Point) family {
	const smallestISNet = 640
	name := strings.ToLower(filepath.Base(path))
	switch {
	case strings.Contains(name, "isnet"):
		return isNet
	case strings.Contains(name, "u2net"), strings.Contains(name, "silueta"), size.X > 0 && size.X < smallestISNet:
		return u2Net
	}
	return isNet
}

// input stretches an area to a size, and returns it as three planes. What is transparent is white.
func (f family) input(picture *image.NRGBA, area image.Rectangle, size image.Point) []float32 {
	var source image.Image = picture
	if picture.Opaque() {
		source = (*image.RGBA)(picture) // the same pixels, and a quicker path
	}
	stretched := image.NewRGBA(image.Rectangle{Max: size})
	draw.Draw(stretched, stretched.Rect, image.White, image.Point{}, draw.Src)
	draw.BiLinear.Scale(stretched, stretched.Rect, source, area, draw.Over, nil)

	pixels := size.X * size.Y
	planes := make([]float32, 3*pixels)
	for i := range planes {
		planes[i] = float32(stretched.Pix[4*(i%pixels)+i/pixels])
	}
	white := float32(math.MaxUint8)
	if f.fullRange {
		white = max(slices.Max(planes), 1)
	}
	for i, v := range planes {
		planes[i] = (v/white - f.mean[i/pixels]) / f.deviation[i/pixels]
	}
	return planes
}

// beliefOf takes probabilities, or logits if any value is far outside 0 to 1.
func beliefOf(values []float32, size image.Point) *image.Gray {
	const slack = 0.01
	logits := slices.ContainsFunc(values, func(v float32) bool { return v < -slack || v > 1+slack })
	belief := image.NewGray(image.Rectangle{Max: size})
	for i, v := range values {
		p := float64(v)
		if logits {
			p = 1 / (1 + math.Exp(-p))
		}
		if p > 0 { // which NaN is not
			belief.Pix[i] = uint8(math.Round(math.MaxUint8 * min(p, 1)))
		}
	}
	return belief
}
