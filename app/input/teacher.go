package input

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/internal/listing"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

// A Teacher is what a project, or a labelled folder, passes on to other images.
type Teacher struct {
	project.Shared
	Notes []string // what the user should know of it

	training segment.TrainingSet
	paths    []string
	files    safefile.Sources
}

// ReadTeacher learns from all strokes in a project, or in a folder's projects.
func ReadTeacher(ctx context.Context, path string, adjust func(*document.State) error, threads int) (*Teacher, error) {
	paths, err := projectsAt(path)
	if err != nil {
		return nil, err
	}
	t := &Teacher{paths: paths}
	t.files.Add(paths...)
	var sets []segment.TrainingSet
	var r Reader
	for k, path := range paths {
		o, err := r.ReadFile(Request{Path: path})
		if err == nil {
			o.Settings.Similar = 1
			err = safefile.Named(path, adjust(&o.State))
		}
		if err != nil {
			return nil, err
		}
		if o.TrainingSamples != nil && len(paths) == 1 && segment.Fits(o.TrainingSamples.Samples, o.State) {
			sets = append(sets, segment.NewTrainingSet(o.State, o.TrainingSamples.Samples))
		}
		own, err := TrainingSetsOf(ctx, o.State, threads)
		if err != nil {
			return nil, safefile.Named(path, err)
		}

		if k == 0 || o.Folder != nil { // a folder's projects share their labels
			t.Legend = o.Legend
		} else if t.Legend, err = matchLabels(t.Legend, o.Legend, own); err != nil {
			return nil, safefile.Named(path, err)
		}
		sets = append(sets, own...)
		t.Settings = o.Settings
	}

	leftOut := 0
	if len(sets) > 0 {
		t.training, leftOut = segment.JoinTraining(sets[len(sets)-1], sets)
	}
	if len(t.training.Samples) < 2 {
		return nil, fmt.Errorf("%s: there is nothing to learn; it needs to be a project, or a labelled folder, with strokes of two labels", path)
	}
	if leftOut > 0 {
		t.Notes = append(t.Notes,
			fmt.Sprintf("warning: %s: %d of its images have other channels than the last, and teach nothing", path, leftOut))
	}
	t.Settings.Phases, t.Settings.Means = 0, nil
	return t, nil
}

// matchLabels moves the samples of some sets from one legend's labels to those of the same names in another, which it returns.
func matchLabels(to, from document.Legend, sets []segment.TrainingSet) (document.Legend, error) {
	for k, set := range sets {
		moved := document.Samples{}
		for _, id := range slices.Sorted(maps.Keys(set.Samples)) {
			joined, label, err := to.Named(from.Lookup(id))
			if err != nil {
				return to, err
			}
			to = joined
			moved[label.ID] = append(moved[label.ID], set.Samples[id]...)
		}
		sets[k].Samples = moved
	}
	return to, nil
}

func projectsAt(path string) (paths []string, err error) {
	if !safefile.IsDir(path) {
		return []string{path}, nil
	}
	if safefile.IsDir(project.FolderAt(path).Work) {
		path = project.FolderAt(path).Work
	}
	names, err := listing.Tree(path, project.HasProjectName, func(path string) bool { return !project.IsConflicts(path) })
	for _, name := range names {
		paths = append(paths, filepath.Join(path, name))
	}
	return paths, err
}

// TrainingSetsOf returns one for every page that teaches something.
func TrainingSetsOf(ctx context.Context, state document.State, threads int) (sets []segment.TrainingSet, err error) {
	for _, number := range state.Marked().Numbers() {
		page, err := state.Turned(number)
		if err != nil {
			return nil, err
		}
		set, err := segment.Teach(ctx, page, threads)
		if err != nil {
			return nil, err
		}
		if len(set.Samples) > 0 {
			sets = append(sets, set)
		}
	}
	return sets, nil
}

// isFrom reports whether a project is one of those that teach. It has nothing to learn from itself.
func (t *Teacher) isFrom(projectPath string) bool {
	return projectPath != "" && t.files.Has(projectPath)
}

// settingsFor returns the teacher's, with its channels found by name.
func (t *Teacher) settingsFor(state document.State) document.Settings {
	settings := t.Settings
	if channels, ok := t.training.ChannelsIn(state.Source); ok {
		settings.Channels = channels
	}
	return settings
}

// teach gives a document the teacher's samples, under its own labels and at its own exposure.
func (t *Teacher) teach(o *Opened, path string) (err error) {
	set := segment.NewTrainingSet(o.State, nil)
	var notes []string
	set.Samples, notes, err = t.training.For(set)
	if err != nil {
		return err
	}
	sets := []segment.TrainingSet{set}
	if o.ProjectPath != "" {
		o.Legend, err = matchLabels(o.Legend, t.Legend, sets)
	}
	if o.Objects != nil && !o.Drawing() {
		notes = []string{"its objects are finished, and stay as they are"}
	}
	for _, note := range notes {
		o.Notes = append(o.Notes, "warning: "+path+": "+note)
	}

	o.TrainingSamples, o.Histogram = &document.TrainingSamples{Samples: sets[0].Samples}, false
	others := maps.Clone(o.Others)
	for page, marks := range others {
		marks.TrainingSamples, marks.Histogram = o.TrainingSamples, false
		others[page] = marks
	}
	o.Others = others
	return err
}
