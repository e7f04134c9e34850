package cost

import (
	"context"
	"errors"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/solver/cost/internal/classify"
)

// A Classifier finds everything that looks like what the strokes are on, in an image or a
// volume. It is trained on the painted pixels' brightness, colour and texture, and knows no distance.
type Classifier struct {
	picture  Image
	features *classify.Picture
	threads  int

	samples Samples // from other images
	prior   *Prior
}

// ErrNoSamples is the error for marks in which a label has neither strokes nor samples.
var ErrNoSamples = errors.New("a label has no strokes to learn from")

// NewClassifier computes an image's features on this many threads, or all for 0.
// Those beyond so many bytes of memory are computed again whenever they are needed.
func NewClassifier(ctx context.Context, picture Image, memory int64, threads int) (*Classifier, error) {
	features, err := classify.Analyse(ctx, picture.channels(), memory, threads)
	if err != nil {
		return nil, err
	}
	return &Classifier{picture: picture, features: features, threads: threads}, nil
}

// Samples are the features of some painted pixels, by label. They are never changed.
type Samples map[uint8][][]float32

// Sample returns what some runs, which must be within the image, teach.
func (c *Classifier) Sample(runs []Run) Samples { return Samples(classify.SamplesOf(c.strokes(runs))) }

func (c *Classifier) strokes(runs []Run) []classify.Stroke {
	painted := make([]ndimage.LabelRun, len(runs))
	for k, r := range runs {
		painted[k] = ndimage.LabelRun(r)
	}
	return c.features.Strokes(context.Background(), painted)
}

// Fits reports whether the samples are from an image, or a volume, with this many channels.
func (s Samples) Fits(channels int, volume bool) bool {
	return classify.Samples(s).Fits(channels, volume)
}

// Converted returns the samples for an image whose channel k is their channel order[k], times gains[k], plus offsets[k].
func (s Samples) Converted(order []int, gains, offsets []float64) Samples {
	return Samples(classify.Samples(s).Converted(order, gains, offsets))
}

// JoinSamples gives each of several sets the same say about a label. Any of another kind than the last is left out.
func JoinSamples(sets ...Samples) Samples {
	all := make([]classify.Samples, len(sets))
	for k, set := range sets {
		all[k] = classify.Samples(set)
	}
	return Samples(classify.Join(all...))
}

// WithSamples returns a classifier of the same image that also learns from samples of others.
func (c *Classifier) WithSamples(samples Samples) *Classifier {
	with := *c
	with.samples = samples
	return &with
}

// WithPriors returns a classifier of the same image to whose odds the first prior adds.
func (c *Classifier) WithPriors(priors ...Prior) (_ *Classifier, err error) {
	with := *c
	with.prior, err = onePrior(priors)
	return &with, err
}

// Maps trains on the marks. Its weights are all 1.
func (c *Classifier) Maps(marks Marks, _ Options) (*Maps, error) {
	const priorOdds = 1.5
	full := c.picture.grid()
	if err := marks.validate(full); err != nil {
		return nil, err
	}
	strokes := c.strokes(marks.Runs)
	if c.samples.Fits(c.picture.Channels, full.Size[2] > 1) {
		strokes = append(strokes, classify.Samples(c.samples).AsStrokes()...)
	}
	labels := make([]uint8, marks.Labels)
	for l := range labels {
		labels[l] = uint8(l)
		if !slices.ContainsFunc(strokes, func(s classify.Stroke) bool { return s.Label == labels[l] }) {
			return nil, ErrNoSamples
		}
	}

	trained := c.features.Train(strokes, labels)
	return &Maps{picture: c.picture, marks: marks, threads: c.threads, render: func(ctx context.Context, costs canvas) []float32 {
		costs.paintOdds(marks, full, func(odds ndimage.Image, label int) (gain float32) {
			gain = 1
			if costs.preview {
				trained.Preview(ctx, odds.Values, label, odds.Size)
			} else {
				trained.Odds(ctx, odds.Values, label)
				gain = gainFor(trained.Width(odds.Values))
			}
			c.prior.addTo(odds, full.Size[2], label, priorOdds)
			return gain
		})
		return nil
	}}, nil
}

// gainFor scales costs to the width of what is painted, so that one α keeps a vessel and still smooths a wide layer.
func gainFor(width float32) float32 {
	const usualWidth, least, most = 12, 0.15, 3
	return min(max(usualWidth/width, least), most)
}
