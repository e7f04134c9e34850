package workspace

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"scribblecut/app/classify"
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
	var r reader
	for k, path := range paths {
		o, err := r.readFile(Request{Path: path})
		if err == nil {
			o.Settings.Similar = 1
			err = safefile.Named(path, adjust(&o.State))
		}
		if err != nil {
			return nil, err
		}
		if o.Lesson != nil && len(paths) == 1 && o.Lesson.Samples.Fits(len(o.Bands()), o.Grid().Size[2] > 1) {
			sets = append(sets, segment.NewTrainingSet(o.State, o.Lesson.Samples))
		}
		own, err := trainingSetsOf(ctx, o.State, threads)
		if err != nil {
			return nil, safefile.Named(path, err)
		}

		if k == 0 || o.folder != nil { // a folder's projects share their labels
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
		t.Notes = append(t.Notes, fmt.Sprintf("warning: %s: %d of its images have other channels than the last, and teach nothing", path, leftOut))
	}
	t.Settings.Phases, t.Settings.Means = 0, nil
	return t, nil
}

// matchLabels moves the samples of some sets from one legend's labels to those of the same names in another, which it returns.
func matchLabels(to, from document.Legend, sets []segment.TrainingSet) (document.Legend, error) {
	for k, set := range sets {
		moved := classify.Lesson{}
		for _, id := range set.Samples.Labels() {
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

// trainingSetsOf returns one for every page that teaches something.
func trainingSetsOf(ctx context.Context, state document.State, threads int) (sets []segment.TrainingSet, err error) {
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
	if o.projectPath != "" {
		o.Legend, err = matchLabels(o.Legend, t.Legend, sets)
	}
	if o.Objects != nil && !o.Drawing() {
		notes = []string{"its objects are finished, and stay as they are"}
	}
	for _, note := range notes {
		o.Notes = append(o.Notes, "warning: "+path+": "+note)
	}

	o.Lesson, o.Histogram = &document.Lesson{Samples: sets[0].Samples}, false
	others := maps.Clone(o.Others)
	for page, marks := range others {
		marks.Lesson, marks.Histogram = o.Lesson, false
		others[page] = marks
	}
	o.Others = others
	return err
}

// A tutor remembers what each of a folder's projects teaches. It is touched only on the lane for reads.
type tutor struct {
	known map[string]taught
}

type taught struct {
	changed  time.Time
	channels []int
	sets     []segment.TrainingSet
}

// tutored gives an image without work the lesson of the finished images nearest before it, if everything similar is selected.
func (t *tutor) tutored(ctx context.Context, o Opened, view FolderView, threads int) Opened {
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
	o.Lesson = &document.Lesson{Samples: joined.Samples}
	o.Legend = o.Including(o.Lesson.Labels()...)
	_, notes, _ := sets[0].For(own) // one of another kind has been left out
	for _, note := range notes {
		o.Notes = append(o.Notes, o.Source.Name+": "+note)
	}
	return o
}

// recall passes over a project that cannot be read: opening it tells why.
func (t *tutor) recall(ctx context.Context, path string, channels []int, threads int) []segment.TrainingSet {
	info, err := os.Stat(path)
	if err != nil {
		return nil
	}
	known, ok := t.known[path]
	if ok && known.changed.Equal(info.ModTime()) && slices.Equal(known.channels, channels) {
		return known.sets
	}

	known = taught{changed: info.ModTime(), channels: channels}
	if o, err := new(reader).readFile(Request{Path: path}); err == nil {
		o.Settings.Channels = channels
		known.sets, _ = trainingSetsOf(ctx, o.State, threads)
	}
	const mostKept = 64
	if t.known == nil || len(t.known) > mostKept {
		t.known = map[string]taught{}
	}
	t.known[path] = known
	return known.sets
}
