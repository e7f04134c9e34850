package workspace

import (
	"os"
	"slices"
	"sync"
	"time"

	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/app/segment"
)

// Progress says how far each image of a folder is.
type Progress struct {
	Started  []bool // it has saved work
	Finished []bool // that work gives a result
}

func progressOf(folder project.Folder, names []string) Progress {
	p := Progress{Started: folder.HaveProjects(names), Finished: make([]bool, len(names))}
	for k, name := range names {
		p.Finished[k] = p.Started[k] && isFinished(folder.ProjectPath(name))
	}
	return p
}

// A fileVersion names the content of a file, well enough for a tick.
type fileVersion struct {
	size     int64
	modified time.Time
	finished bool
}

// knownProgress spares reading every project of a folder at every move. Its keys are paths.
var knownProgress = struct {
	sync.Mutex
	files map[string]fileVersion
}{files: map[string]fileVersion{}}

// isFinished reports whether some page of a project has a result, or marks that give one.
func isFinished(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	knownProgress.Lock()
	defer knownProgress.Unlock()
	known, ok := knownProgress.files[path]
	if !ok || known.size != info.Size() || !known.modified.Equal(info.ModTime()) {
		known = fileVersion{info.Size(), info.ModTime(), givesResult(path)}
		knownProgress.files[path] = known
	}
	return known.finished
}

// givesResult takes a project that cannot be read for finished, so that an export tells what is wrong with it.
func givesResult(path string) bool {
	summary, err := project.Summarise(path)
	if err != nil || summary.HoldsResult {
		return true
	}
	stored, err := project.Open(path, 0, imageio.ByChannel)
	if err != nil {
		return true
	}
	page := stored.State
	for _, page.Marks = range stored.Marked() {
		if segment.HasResult(page) {
			return true
		}
	}
	return false
}

func (b *browser) markProgress(started, finished bool) {
	if b.folder == nil {
		return
	}
	view := *b.folder.view
	view.Started, view.Finished = slices.Clone(view.Started), slices.Clone(view.Finished)
	view.Started[view.Current], view.Finished[view.Current] = started, finished
	b.folder.view = &view
}
