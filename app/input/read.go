// Package input reads a document from its files, with the strokes, priors and flags that
// were asked for. The window and the command line both open everything through it.
package input

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/limits"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

// An Opened is a document as it was read, with where it came from.
type Opened struct {
	project.Project

	// Changed is not nil if the image on disk is no longer the one in the project.
	Changed *ChangedImage

	Notes    []string // what the user should know of the files
	Imported annotation.Tally

	strokesMend bool // its strokes are corrections of its imported objects
	Origin
	OnDisk document.State // before the request changed it
}

// An Origin is the files that a document came from. Any of them may be missing.
type Origin struct {
	ImagePath     string
	ImportedPaths []string
	ProjectPath   string
	Stamp         safefile.Stamp  // of the project
	Folder        *project.Folder // the one that the project belongs to
	Member        string          // the image's path within that folder
}

// Read opens an image or project. Everything that segments a file does it this way.
func Read(request Request) (Opened, error) { return new(Reader).read(request) }

// A Reader opens one file after another. A label that one project adds to its
// folder's keeps its number in those that follow.
type Reader struct {
	legends map[project.Folder]document.Legend
}

func (r *Reader) read(request Request) (Opened, error) {
	o, err := r.ReadFile(request)
	if err != nil {
		return o, err
	}
	o, err = o.ChangedBy(request)
	if err == nil {
		err = o.Mend(context.Background(), 0)
	}
	return o, err
}

// Mend applies strokes that came with annotations.
func (o *Opened) Mend(ctx context.Context, threads int) (err error) {
	if o.strokesMend && !o.Scribbles.Blank() {
		o.State, err = segment.MendObjects(ctx, o.State, threads)
	}
	return safefile.Named(o.ImagePath, err)
}

// ReadFile takes only the file, the page and the reading from a request.
func (r *Reader) ReadFile(request Request) (Opened, error) {
	path, page := request.Path, request.Page
	if imageio.IsDICOMIndex(path) {
		request.Path = filepath.Dir(path)
		return gather(request)
	}
	cropped := request.Region != imageio.Region{}
	if safefile.IsDir(path) || imageio.IsDICOM(path) || cropped && !project.HasProjectName(path) {
		return gather(request)
	}
	stored, err := project.Open(path, page, request.reading())
	if err != nil {
		return Opened{}, err
	}
	limits.SuitCollector(stored.Source.Width * stored.Source.Height)
	o := Opened{Project: stored.Project}
	if stored.Stamp == safefile.Absent {
		o.ImagePath = path
		if o.Source.Animated {
			o.Notes = []string{path + " is an animation; its first frame is used"}
		}
		return o, nil
	}

	o.Origin = ProjectOrigin(path, stored.Source.Name)
	o.Stamp = stored.Stamp
	for _, note := range stored.Notes {
		o.Notes = append(o.Notes, "warning: "+path+": "+note)
	}
	if page > 0 && len(o.Marked()) > 1 {
		o.State, err = o.Turned(page)
		if err != nil {
			return o, safefile.Named(path, err)
		}
	}
	if cropped { // the part is a document of its own
		o.Origin = Origin{ImportedPaths: []string{path}}
		o.State, err = o.Cropped(request.Region)
		return o, safefile.Named(path, err)
	}
	stood := o.ResultStands()
	if err := r.joinFolder(&o); err != nil {
		return o, err
	}
	if stood && !o.ResultStands() {
		o.Notes = append(o.Notes, path+": the folder's settings have changed since its result was saved, so it is solved again")
	}
	o.Changed = FindChange(o.ImagePath, o.Source)
	return o, nil
}

// gather reads DICOM, a folder of slices, or a part of a volume. The document's image is then a file that is nowhere else.
func gather(request Request) (o Opened, err error) {
	data, err := imageio.Gather(request.Path, cmp.Or(request.Series, request.Page), request.Region)
	if err != nil {
		return o, err
	}
	name := safefile.Stem(request.NameInFolder()) + "-part.nii"
	if request.Region == (imageio.Region{}) {
		name = safefile.Stem(request.NameInFolder()) + ".nii"
	}
	o.ImportedPaths = []string{request.Path}
	if safefile.IsDir(request.Path) {
		name = request.NameInFolder() + ".nii"
		o.ImportedPaths, _ = imageio.SliceFiles(request.Path) // they have just been read
	}
	o.State, err = document.Decode(name, data, 0)
	limits.SuitCollector(len(data))
	return o, safefile.Named(request.Path, err)
}

// ProjectOrigin finds where a project's image would be: in its folder, or else beside it.
func ProjectOrigin(path, imageName string) Origin {
	folder, name, inFolder := project.Locate(path)
	if inFolder {
		return Origin{ProjectPath: path, ImagePath: folder.ImagePath(name), Folder: &folder, Member: name}
	}
	return Origin{ProjectPath: path, ImagePath: filepath.Join(filepath.Dir(path), filepath.Base(imageName))}
}

// joinFolder gives a document its folder's labels and settings, if there are any.
func (r *Reader) joinFolder(o *Opened) error {
	if o.Folder == nil {
		return nil
	}
	shared, _, err := o.Folder.ReadShared()
	if err != nil || shared == nil {
		return err
	}
	legend, known := r.legends[*o.Folder]
	if !known {
		legend = shared.Legend
	}

	o.State, err = o.Under(legend)
	if err != nil {
		return safefile.Named(o.ProjectPath, err)
	}
	o.Settings = shared.Settings
	if r.legends == nil {
		r.legends = map[project.Folder]document.Legend{}
	}
	r.legends[*o.Folder] = o.Legend
	return nil
}

// ReadMember opens an image of a folder with the work on it. An image that has
// none, in a folder without folder.json, gets the fallback.
func (r *Reader) ReadMember(folder project.Folder, name string, fallback project.Shared) (Opened, error) {
	projectPath := folder.ProjectPath(name)
	if safefile.Exists(projectPath) {
		return r.ReadFile(Request{Path: projectPath})
	}

	o, err := r.ReadFile(Request{Path: folder.ImagePath(name)})
	if err != nil {
		return o, err
	}
	o.Origin = Origin{ImagePath: folder.ImagePath(name), ProjectPath: projectPath, Folder: &folder, Member: name}
	o.Legend = fallback.Legend
	o.Settings = fallback.Settings
	return o, r.joinFolder(&o)
}

// PageNote tells the user of the command line which page of a stack is used.
func (o Opened) PageNote(path string) string {
	if o.Source.Needs == imageio.ByChannel {
		const note = "%s has %d slices or times with %d channels; using number %d (choose with --page and --channels together)"
		return fmt.Sprintf(note, path, o.Source.Pages, len(o.Source.Bands), o.Source.Page)
	}
	return fmt.Sprintf("%s has %d pages; using page %d (choose with --page)", path, o.Source.Pages, o.Source.Page)
}
