package project

import (
	"encoding/json"
	"fmt"
	"image"
	"io"
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/jsontext"
)

// The entries in "needs" for scientific images.
const (
	featureChannels   = "channels"   // a reading of the file, or a choice of channels
	featureClassifier = "classifier" // "similar" above 0 that is not by the histogram, or training samples
	featureCount      = "count"      // rules for counting, seams or a pixel size
	featureVolume     = "volume"
	featureShapes     = "shapes"   // a file whose volumes differ in depth, or whose channels were once taken for slices
	featureTraining   = "training" // strokes that are kept for other images to learn from
)

func (s Shared) needs() (features []string) {
	if s.Settings.Channels != nil {
		features = append(features, featureChannels)
	}
	if s.Settings.Count != (document.Counting{}) || s.Settings.PixelSize != (imageio.Scale{}) {
		features = append(features, featureCount)
	}
	return features
}

// samplesVersion names the features that stored samples are of.
const samplesVersion = 1

type samplesFile struct {
	Version int              `json:"version"`
	Samples document.Samples `json:"samples"`
}

func writeSamples(samples *document.TrainingSamples) func(io.Writer) error {
	return func(w io.Writer) error {
		return json.NewEncoder(w).Encode(samplesFile{samplesVersion, samples.Samples})
	}
}

func (a *archive) samples(name string) (*document.TrainingSamples, error) {
	data, err := a.read(name)
	if err != nil {
		return nil, err
	}
	var file samplesFile
	if err := jsontext.Decode(data, &file); err != nil {
		return nil, fmt.Errorf("%s in the project: %w", name, err)
	}
	features := 0
	for _, samples := range file.Samples {
		for _, sample := range samples {
			features = len(sample)
		}
	}
	uneven := func(sample []float32) bool { return len(sample) != features }
	for label, samples := range file.Samples {
		if file.Version != samplesVersion || label == 0 || len(samples) == 0 || slices.ContainsFunc(samples, uneven) {
			return nil, fmt.Errorf("%s in the project is damaged, or of an unknown version", name)
		}
	}
	return &document.TrainingSamples{Samples: file.Samples}, nil
}

// A seam is x and y of its two ends.
type seam [4]int

func seamsOf(marks document.Marks) (seams []seam) {
	for _, s := range marks.Seams.All() {
		seams = append(seams, seam{s.From.X, s.From.Y, s.To.X, s.To.Y})
	}
	return seams
}

func seamsFrom(entries []seam) (seams *document.Seams) {
	near := func(v int) int { return min(max(v, math.MinInt32/4), math.MaxInt32/4) }
	for _, s := range entries {
		seams = seams.With(document.Seam{From: image.Pt(near(s[0]), near(s[1])), To: image.Pt(near(s[2]), near(s[3]))})
	}
	return seams
}
