package workspace

import (
	"context"
	"fmt"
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
	lesson *document.Lesson
	paths  []string
}

// ReadTeacher learns from all strokes in a project, or in a folder's projects.
func ReadTeacher(ctx context.Context, path string, adjust func(*document.State) error, threads int) (*Teacher, error) {
	paths, err := projectsAt(path)
	if err != nil {
		return nil, err
	}
	t := &Teacher{paths: paths}
	var lessons []classify.Lesson
	var r reader
	for _, path := range paths {
		o, err := r.readFile(Request{Path: path})
		if err == nil {
			o.Settings.Similar = 1
			err = safefile.Named(path, adjust(&o.State))
		}
		if err != nil {
			return nil, err
		}
		lesson, err := lessonOf(ctx, o.State, threads)
		if err != nil {
			return nil, safefile.Named(path, err)
		}
		if o.Lesson != nil && len(paths) == 1 {
			lesson = classify.Join(o.Lesson.Samples, lesson)
		}
		lessons = append(lessons, lesson)
		t.Shared = project.SharedOf(o.State)
	}

	t.lesson = &document.Lesson{Samples: classify.Join(lessons...)}
	if len(t.lesson.Labels()) < 2 {
		return nil, fmt.Errorf("%s: there is nothing to learn; it needs to be a project, or a labelled folder, with strokes of two labels", path)
	}
	t.Settings.Phases, t.Settings.Means = 0, nil
	return t, nil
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

// lessonOf joins what the strokes on every page teach.
func lessonOf(ctx context.Context, state document.State, threads int) (classify.Lesson, error) {
	var lessons []classify.Lesson
	for _, number := range state.Marked().Numbers() {
		page, err := state.Turned(number)
		if err != nil {
			return nil, err
		}
		lesson, err := segment.Teach(ctx, page, threads)
		if err != nil {
			return nil, err
		}
		lessons = append(lessons, lesson)
	}
	return classify.Join(lessons...), nil
}

// teach gives an image the teacher's labels, settings and lesson.
func (t *Teacher) teach(state document.State) document.State {
	state.Legend, state.Settings, state.Lesson = t.Legend, t.Settings, t.lesson
	return state
}

// A tutor remembers what each of a folder's projects teaches. It is touched only on the lane for reads.
type tutor struct {
	known map[string]taught
}

type taught struct {
	changed  time.Time
	channels []int
	lesson   classify.Lesson
}

// tutored gives an image without work the lesson of the finished images nearest before it, if everything similar is selected.
func (t *tutor) tutored(ctx context.Context, o Opened, view FolderView, threads int) Opened {
	const mostTeachers = 8
	if o.Settings.Similar == 0 || len(o.Marked()) > 0 {
		return o
	}
	var lessons []classify.Lesson
	for back := 1; back < len(view.Names) && len(lessons) < mostTeachers; back++ {
		k := (view.Current - back + len(view.Names)) % len(view.Names)
		if !view.Finished[k] {
			continue
		}
		lesson := t.recall(ctx, view.ProjectPath(view.Names[k]), o.Settings.Channels, threads)
		if lesson.Fits(len(o.Bands()), o.Grid().Size[2] > 1) {
			lessons = append(lessons, lesson)
		}
	}
	lesson := &document.Lesson{Samples: classify.Join(lessons...)}
	if len(lesson.Labels()) >= 2 {
		o.Lesson = lesson
		o.Legend = o.Including(lesson.Labels()...)
	}
	return o
}

// recall passes over a project that cannot be read: opening it tells why.
func (t *tutor) recall(ctx context.Context, path string, channels []int, threads int) classify.Lesson {
	info, err := os.Stat(path)
	if err != nil {
		return nil
	}
	known, ok := t.known[path]
	if ok && known.changed.Equal(info.ModTime()) && slices.Equal(known.channels, channels) {
		return known.lesson
	}

	known = taught{changed: info.ModTime(), channels: channels}
	if o, err := new(reader).readFile(Request{Path: path}); err == nil {
		o.Settings.Channels = channels
		known.lesson, _ = lessonOf(ctx, o.State, threads)
	}
	const mostKept = 64
	if t.known == nil || len(t.known) > mostKept {
		t.known = map[string]taught{}
	}
	t.known[path] = known
	return known.lesson
}
