package workspace

import (
	"fmt"
	"path/filepath"

	"scribblecut/app/document"
)

// A View is what a window shows of a workspace. It never changes.
type View struct {
	document.State // its Source is nil until something is open

	Serial int // rises whenever another document is opened

	Title            string
	Dirty            bool
	Loading          bool
	CanUndo, CanRedo bool
	Recognising      bool        // a network's belief counts, or will
	Looking          bool        // the network is at work on this image
	Folder           *FolderView // nil unless a folder is open

	Message  string
	Question *Question // the one to ask now, or nil
	Task     *Task     // the one to show progress for, or nil

	Recent    string // the last file or folder that was opened or saved
	Directory string // where the document's files are, if it has any
}

// View returns the state to show.
func (w *Workspace) View() View {
	v := View{Serial: w.serial, Loading: w.loading, Message: w.message, Recent: w.recent}
	v.Settings = document.DefaultSettings()
	if len(w.questions) > 0 {
		v.Question = w.questions[0]
	}
	if w.open != nil {
		v.Task = w.opening
	}
	if len(w.tasks) > 0 {
		v.Task = w.tasks[0]
	}
	if w.open == nil {
		return v
	}

	v.State = w.open.State
	v.Dirty = w.open.dirty()
	v.CanUndo = w.open.CanUndo()
	v.CanRedo = w.open.CanRedo()
	v.Recognising = w.recognising() || v.Recognised != nil
	v.Looking = w.recognising() && w.running != nil && v.Recognised == nil
	v.Title = w.title()
	v.Directory = w.open.directory()
	if w.folder != nil {
		v.Folder = w.folder.view
	}
	return v
}

func (w *Workspace) title() string {
	switch {
	case w.folder != nil:
		v := w.folder.view
		return fmt.Sprintf("%s (%d of %d)", v.Names[v.Current], v.Current+1, len(v.Names))
	case w.open.ProjectPath != "":
		return filepath.Base(w.open.ProjectPath)
	}
	return w.open.Source.Name
}
