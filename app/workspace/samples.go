package workspace

import (
	"context"
	"os"
	"slices"
	"time"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/app/segment"
)

// A sampleCache remembers what each of a folder's projects teaches. It is touched only on the lane for reads.
type sampleCache struct {
	known map[string]taught
}

type taught struct {
	changed  time.Time
	channels []int
	sets     []segment.TrainingSet
}

// withSamples gives an image without work the training samples of the finished images nearest before it, if everything similar is selected.
func (t *sampleCache) withSamples(ctx context.Context, o input.Opened, view FolderView, threads int) input.Opened {
	const mostTeachers = 8
	if o.Settings.Similar == 0 || len(o.Marked()) > 0 {
		return o
	}
	var sets []segment.TrainingSet
	for back := 1; back < len(view.Names) && len(sets) < mostTeachers; back++ {
		k := (view.Current - back + len(view.Names)) % len(view.Names)
		if view.Started[k] {
			sets = append(sets, t.recall(ctx, view.ProjectPath(view.Names[k]), o.Settings.Channels, threads)...)
		}
	}
	own := segment.NewTrainingSet(o.State, nil)
	joined, _ := segment.JoinTraining(own, sets)
	if len(joined.Samples) < 2 {
		return o
	}
	o.TrainingSamples = &document.TrainingSamples{Samples: joined.Samples}
	o.Legend = o.Including(o.TrainingSamples.Labels()...)
	_, notes, _ := sets[0].For(own) // one of another kind has been left out
	for _, note := range notes {
		o.Notes = append(o.Notes, o.Source.Name+": "+note)
	}
	return o
}

// recall passes over a project that cannot be read: opening it tells why.
func (t *sampleCache) recall(ctx context.Context, path string, channels []int, threads int) []segment.TrainingSet {
	info, err := os.Stat(path)
	if err != nil {
		return nil
	}
	known, ok := t.known[path]
	if ok && known.changed.Equal(info.ModTime()) && slices.Equal(known.channels, channels) {
		return known.sets
	}

	known = taught{changed: info.ModTime(), channels: channels}
	if o, err := new(input.Reader).ReadFile(input.Request{Path: path}); err == nil {
		o.Settings.Channels = channels
		known.sets, _ = input.TrainingSetsOf(ctx, o.State, threads)
	}
	const mostKept = 64
	if t.known == nil || len(t.known) > mostKept {
		t.known = map[string]taught{}
	}
	t.known[path] = known
	return known.sets
}
