package input

import (
	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// A sourceList gathers the files that no output may replace.
type sourceList struct {
	safefile.Sources
	seen map[string]bool // the folders and pairings that are in it
}

// SourcesOf returns every file that the requests read, with the images that
// their projects were made from and all else in those projects' folders.
func SourcesOf(requests ...Request) *safefile.Sources {
	var list sourceList
	for _, request := range requests {
		list.Add(request.Path)
		if request.Teacher != nil && list.first("teacher") {
			list.Add(request.Teacher.paths...)
		}
		for _, pairing := range []Pairing{request.Scribbles, request.Priors} {
			if list.first(pairing.path) {
				list.Add(pairing.files()...)
			}
		}
		if safefile.IsDir(request.Path) {
			files, _ := imageio.SliceFiles(request.Path) // reading them tells of a fault
			list.Add(files...)
		}
		if !safefile.IsFile(request.Path) {
			continue // a pipe can be read only once
		}
		summary, err := project.Summarise(request.Path)
		if err == nil { // else it is an image, or reading it will tell what is wrong
			list.AddContent(summary.Image)
			list.addOrigin(ProjectOrigin(request.Path, summary.ImageName))
		}
	}
	return &list.Sources
}

func (l *sourceList) first(path string) bool {
	if l.seen == nil {
		l.seen = map[string]bool{}
	}
	first := !l.seen[path]
	l.seen[path] = true
	return first
}

func (l *sourceList) addOrigin(o Origin) {
	l.Add(o.ImagePath, o.ProjectPath)
	l.Add(o.ImportedPaths...)
	if o.Folder != nil {
		l.addFolder(*o.Folder)
	}
}

func (l *sourceList) addFolder(folder project.Folder) {
	if !l.first(folder.SharedPath()) {
		return
	}
	l.Add(folder.SharedPath())
	names, _ := folder.Images() // what cannot be listed is still known by its content
	for _, name := range names {
		l.Add(folder.ImagePath(name), folder.ProjectPath(name))
	}
}

// Sources returns the files that a document's exports must leave alone.
func (o Origin) Sources(image []byte) *safefile.Sources {
	var list sourceList
	list.addOrigin(o)
	list.AddContent(safefile.FingerprintOf(image))
	return &list.Sources
}

// FolderSources returns a labelled folder's images and projects.
func FolderSources(folder project.Folder) *safefile.Sources {
	var list sourceList
	list.addFolder(folder)
	return &list.Sources
}
