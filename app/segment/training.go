package segment

import (
	"context"
	"fmt"
	"image"
	"slices"
	"strings"

	"scribblecut/app/document"
	"scribblecut/solver/cost"
)

// A TrainingSet is what one image teaches, with what it takes to apply that to another.
type TrainingSet struct {
	Samples  document.Samples
	Channels []Channel
	volume   bool
}

// A Channel is one that segments an image.
type Channel struct {
	Name string
	Levels
}

func channelsOf(state document.State) (channels []Channel) {
	m := state.Source
	for _, band := range state.Bands() {
		levels := measureLevels(m.Width, m.Height, func(i int) float32 { return m.Stored(band, i) })
		channels = append(channels, Channel{m.Bands[band].Name, levels})
	}
	return channels
}

// NewTrainingSet returns one for the page that is shown, with some samples in its own units.
func NewTrainingSet(state document.State, samples document.Samples) TrainingSet {
	return TrainingSet{samples, channelsOf(state), state.Grid().Size[2] > 1}
}

// Teach samples a page's strokes, those of its finished objects included. If
// those are not of two labels, the finished objects themselves stand in for them.
func Teach(ctx context.Context, state document.State, threads int) (TrainingSet, error) {
	classifier, err := cost.NewClassifier(ctx, channelsIn(state), 0, threads)
	if err != nil {
		return TrainingSet{}, err
	}
	strokes := state.Scribbles.Over(state.Training)
	if len(strokes.Used()) < 2 && len(state.AllObjects()) > 0 {
		strokes = interiors(state)
	}
	var runs []cost.Run
	for _, run := range strokes.Runs() {
		runs = append(runs, cost.Run(run))
	}
	return NewTrainingSet(state, classifier.Sample(runs).Converted(storedUnits(state))), ctx.Err()
}

// storedUnits is the conversion from the classifier's 0 to 1 to a page's stored values, in which projects keep samples.
func storedUnits(state document.State) (order []int, gains, offsets []float64) {
	for k, band := range state.Bands() {
		low, high := float64(state.Source.Bands[band].Low), float64(state.Source.Bands[band].High)
		order, gains, offsets = append(order, k), append(gains, high-low), append(offsets, low)
	}
	return order, gains, offsets
}

// Fits reports whether some samples are from pages with a state's number of channels and dimensions.
func Fits(samples document.Samples, state document.State) bool {
	return cost.Samples(samples).Fits(len(state.Bands()), state.Grid().Size[2] > 1)
}

// taughtIn returns what other images have taught a state, if that counts.
func taughtIn(state document.State) *document.TrainingSamples {
	unused := state.Settings.Similar == 0 || state.Settings.Phases > 0 || state.Picked != nil
	if state.TrainingSamples == nil || unused || !Fits(state.TrainingSamples.Samples, state) {
		return nil
	}
	return state.TrainingSamples
}

// taughtSamples are those of taughtIn in the classifier's units and by the solver's labels, or nil.
func taughtSamples(job *Job) cost.Samples {
	if taughtIn(job.State) == nil {
		return nil
	}
	samples := cost.Samples{}
	for id, own := range job.TrainingSamples.Samples {
		samples[uint8(slices.Index(job.IDs, id))] = own
	}
	order, gains, offsets := storedUnits(job.State)
	for k, gain := range gains {
		gains[k], offsets[k] = 1/gain, -offsets[k]/gain
	}
	return samples.Converted(order, gains, offsets)
}

// interiors lists the pixels of the objects and of the background that are not at an edge, where a stroke would not go.
func interiors(state document.State) *document.Scribbles {
	const margin = 2
	labels, size := Unsolved(state, false).Map, state.Source.Size()
	inner := slices.Clone(labels)
	for i, id := range labels {
		for _, step := range []image.Point{{margin, 0}, {-margin, 0}, {0, margin}, {0, -margin}} {
			p := image.Pt(i%size.X, i/size.X).Add(step)
			if p.In(image.Rectangle{Max: size}) && labels[p.Y*size.X+p.X] != id {
				inner[i] = 0
			}
		}
	}
	return document.NewScribbles(size.X, size.Y, inner)
}

// For returns the samples in another set's order of channels and at its exposure, with what the user should know of that.
func (t TrainingSet) For(other TrainingSet) (samples document.Samples, notes []string, err error) {
	const noticeable = 1.5 // a gain
	switch {
	case t.volume != other.volume:
		return nil, nil, fmt.Errorf("an image and a volume cannot learn from each other")
	case len(t.Channels) != len(other.Channels):
		return nil, nil, fmt.Errorf("it has %d channels in use, unlike the images that were learnt from", len(other.Channels))
	}

	order, byName := t.orderOf(other.Channels)
	if !byName {
		notes = append(notes, fmt.Sprintf("its channels are %s, and those learnt from %s; they are paired in this order",
			namesOf(other.Channels), namesOf(t.Channels)))
	}
	var gains, offsets []float64
	var unlike, rescaled []Channel
	for k, channel := range other.Channels {
		e := exposureBetween(t.Channels[order[k]].Levels, channel.Levels)
		gains, offsets = append(gains, e.Gain), append(offsets, e.Offset)
		if e.Unlike {
			unlike = append(unlike, channel)
		} else if e.Gain > noticeable || e.Gain < 1/noticeable {
			rescaled = append(rescaled, channel)
		}
	}
	if rescaled != nil {
		notes = append(notes, fmt.Sprintf("its depth or exposure differs from what was learnt (%s), which is allowed for", namesOf(rescaled)))
	}
	if unlike != nil {
		notes = append(notes, fmt.Sprintf("it is unlike the images that were learnt from (%s), so check its result", namesOf(unlike)))
	}
	return cost.Samples(t.Samples).Converted(order, gains, offsets), notes, nil
}

// orderOf finds each channel among the set's own. If the names differ, it goes by their order.
func (t TrainingSet) orderOf(channels []Channel) (order []int, byName bool) {
	inTurn := make([]int, len(channels))
	for k, channel := range channels {
		inTurn[k] = k
		for own, candidate := range t.Channels {
			if strings.EqualFold(candidate.Name, channel.Name) && !slices.Contains(order, own) {
				order = append(order, own)
				break
			}
		}
	}
	if len(order) < len(channels) {
		return inTurn, false
	}
	return order, true
}

// ChannelsIn returns the setting that chooses the set's channels in an image, if that has all their names.
func (t TrainingSet) ChannelsIn(source *document.Source) (numbers []int, ok bool) {
	for band := range source.Bands {
		if slices.ContainsFunc(t.Channels, func(c Channel) bool { return strings.EqualFold(c.Name, source.Bands[band].Name) }) {
			numbers = append(numbers, band+1)
		}
	}
	ok = len(numbers) == len(t.Channels)
	if len(numbers) == len(source.Bands) {
		numbers = nil
	}
	return numbers, ok
}

func namesOf(channels []Channel) string {
	var names []string
	for _, c := range channels {
		names = append(names, c.Name)
	}
	return strings.Join(names, ", ")
}

// JoinTraining makes one set of several, in the terms of the first. It also counts those that are of another kind, and left out.
func JoinTraining(terms TrainingSet, sets []TrainingSet) (joined TrainingSet, leftOut int) {
	var all []cost.Samples
	for _, set := range sets {
		samples, _, err := set.For(terms)
		if err != nil {
			leftOut++
			continue
		}
		all = append(all, samples)
	}
	terms.Samples = cost.JoinSamples(all...)
	return terms, leftOut
}
