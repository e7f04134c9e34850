// Package workspace owns the user's work: what is open, what is unsaved, and
// every rule about reading, saving and exporting it. It knows no toolkit.
//
// A [Workspace] serves one window. It takes commands, and gives back a [View] to
// show, which may hold a [Question] to ask. The command line has no such
// dialogue, and uses the packages below it: input and batch.
//
// Three rules keep work from being lost. A command takes its snapshot when it is
// given. A document is left only through depart, once it is saved or knowingly
// discarded. A file is replaced only if it is as this window last saw it.
package workspace

import (
	"context"
	"path/filepath"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

// A Config connects a workspace to its surroundings.
type Config struct {
	Home    string // the folder for autosaves and locks
	Threads int

	Post    func(func()) // runs a function on the workspace's goroutine
	Changed func()       // is called there whenever the View may have changed

	// Await returns the result that is on screen, once it has converged. It is
	// called on another goroutine. Without it, an export solves from the start.
	Await func(ctx context.Context, withField bool) (*segment.Result, error)
}

// A Workspace belongs to one goroutine. None of its commands waits for the disk. It holds
// the open document and edits it. Every other job has a part that owns the state for that job.
type Workspace struct {
	config Config
	disk   safefile.Disk
	lanes  lanes
	ctx    context.Context // ends with Close
	stop   context.CancelFunc

	open    *openDocument // nil until something is open
	serial  int
	loading bool  // it is about to be replaced, and so cannot be edited
	opening *Task // what would replace it, while that can be cancelled
	message string
	recent  string

	prompts
	saver
	recoverer
	browser
	objectEditor
	importer
	exporter
	recognition
}

// An openDocument is a document with how it relates to its files.
type openDocument struct {
	*document.Document
	input.Origin

	store *store         // nil until it has a project file
	saved document.State // what its files hold
	base  project.Base   // the store's, as of the last save that reported back

	solved        map[int]solvedPage // by page
	savedTooEarly bool               // this window has saved the page before its result was there

	wantedPage int  // where the keys have got to, which may be ahead or unreadable
	turning    bool // a page is being read
	watch      imageWatch

	recognises    bool           // the network is used on it, if there is one
	recognisedFor document.Marks // the strokes and box that Recognised is complete for
	fingerprinted *document.File
	fingerprint   safefile.Fingerprint
}

// New returns an empty workspace.
func New(config Config) *Workspace {
	return newWorkspace(config, newLanes(config.Post), safefile.Disk{Lock: filepath.Join(config.Home, "save.lock")})
}

func newWorkspace(config Config, l lanes, disk safefile.Disk) *Workspace {
	w := &Workspace{config: config, disk: disk, lanes: l}
	w.ctx, w.stop = context.WithCancel(context.Background())
	w.prompts.w, w.saver.w, w.recoverer.w, w.browser.w = w, w, w, w
	w.objectEditor.w, w.importer.w, w.exporter.w, w.recognition.w = w, w, w, w
	w.autosave = &autosaver{files: project.Autosave{Root: w.recoveryRoot(), Disk: disk}, pause: autosavePause}
	return w
}

func (w *Workspace) recoveryRoot() string { return filepath.Join(w.config.Home, "recovery") }

// Close cancels exports, finishes the saves that were asked for, and leaves
// whatever is unsaved for the next start. It is the one call that waits.
func (w *Workspace) Close() {
	w.stop()
	for _, l := range []lane{w.lanes.saves, w.lanes.autosaves, w.lanes.exports, w.lanes.network} {
		l.wait()
	}
	w.autosave.files.Close()
	w.releaseOffered()
}

// background does work on a lane. After done, whatever was waiting goes on.
func (w *Workspace) background(l lane, work func() error, done func(error)) {
	l.run(work, func(err error) {
		done(err)
		w.settle()
	})
}

// settle ends every command.
func (w *Workspace) settle() {
	w.catchUp()
	w.proceed()
	w.recognise()
	w.config.Changed()
}

// Say shows a line of text until the next edit.
func (w *Workspace) Say(message string) {
	w.message = message
	w.config.Changed()
}

// dirty reports whether there is work to lose. Sliders moved on a bare image are none.
func (d *openDocument) dirty() bool {
	saved := d.saved
	if d.store == nil {
		saved.Settings = d.Settings
	}
	return !d.SameWork(saved)
}

func (d *openDocument) directory() string {
	if d.ImagePath == "" {
		return ""
	}
	return filepath.Dir(d.ImagePath)
}
