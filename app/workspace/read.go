package workspace

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"path/filepath"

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

	Notes []string // what the user should know of the files

	strokesMend bool // its strokes are corrections of its imported objects
	origin
	onDisk document.State // before the request changed it
}

// An origin is the files that a document came from. Any of them may be missing.
type origin struct {
	imagePath     string
	importedPaths []string
	projectPath   string
	stamp         safefile.Stamp  // of the project
	member        string          // the image's path within that folder
	folder        *project.Folder // the one that the project belongs to
}

// Read opens an image or project. Everything that segments a file does it this way.
func Read(request Request) (Opened, error) { return new(reader).read(request) }

// A reader opens one file after another. A label that one project adds to its
// folder's keeps its number in those that follow.
type reader struct {
	legends map[project.Folder]document.Legend
}

func (r *reader) read(request Request) (Opened, error) {
	o, err := r.readFile(request)
	if err != nil {
		return o, err
	}
	o, err = o.changedBy(request)
	if err == nil {
		err = o.mend(context.Background(), 0)
	}
	return o, err
}

// mend applies strokes that came with annotations.
func (o *Opened) mend(ctx context.Context, threads int) (err error) {
	if o.strokesMend && !o.Scribbles.Blank() {
		o.State, err = segment.MendObjects(ctx, o.State, threads)
	}
	return safefile.Named(o.imagePath, err)
}

// readFile takes only the file, the page and the reading from a request.
func (r *reader) readFile(request Request) (Opened, error) {
	path, page := request.Path, request.Page
	if safefile.IsDir(path) || request.Region != (imageio.Region{}) && !project.HasProjectName(path) {
		return gather(request)
	}
	stored, err := project.Open(path, page, request.reading())
	if err != nil {
		return Opened{}, err
	}
	limits.SuitCollector(stored.Source.Width * stored.Source.Height)
	o := Opened{Project: stored.Project}
	if stored.Stamp == safefile.Absent {
		o.imagePath = path
		if o.Source.Animated {
			o.Notes = []string{path + " is an animation; its first frame is used"}
		}
		return o, nil
	}

	o.origin = projectOrigin(path, stored.Source.Name)
	o.stamp = stored.Stamp
	for _, note := range stored.Notes {
		o.Notes = append(o.Notes, "warning: "+path+": "+note)
	}
	if page > 0 && len(o.Marked()) > 1 {
		o.State, err = o.Turned(page)
		if err != nil {
			return o, safefile.Named(path, err)
		}
	}
	stood := o.ResultStands()
	if err := r.joinFolder(&o); err != nil {
		return o, err
	}
	if stood && !o.ResultStands() {
		o.Notes = append(o.Notes, path+": the folder's settings have changed since its result was saved, so it is solved again")
	}
	o.Changed = findChange(o.imagePath, o.Source)
	return o, nil
}

// gather reads a folder of slices, or a part of a volume. The document's image is then a file that is nowhere else.
func gather(request Request) (o Opened, err error) {
	data, err := imageio.Gather(request.Path, cmp.Or(request.Series, request.Page), request.Region)
	if err != nil {
		return o, err
	}
	name := safefile.Stem(request.name()) + "-part.nii"
	o.importedPaths = []string{request.Path}
	if safefile.IsDir(request.Path) {
		name = request.name() + ".nii"
		o.importedPaths, _ = imageio.SliceFiles(request.Path) // they have just been read
	}
	o.State, err = document.Decode(name, data, 0)
	limits.SuitCollector(len(data))
	return o, safefile.Named(request.Path, err)
}

// projectOrigin finds where a project's image would be: in its folder, or else beside it.
func projectOrigin(path, imageName string) origin {
	folder, name, inFolder := project.Locate(path)
	if inFolder {
		return origin{projectPath: path, imagePath: folder.ImagePath(name), folder: &folder, member: name}
	}
	return origin{projectPath: path, imagePath: filepath.Join(filepath.Dir(path), filepath.Base(imageName))}
}

// joinFolder gives a document its folder's labels and settings, if there are any.
func (r *reader) joinFolder(o *Opened) error {
	if o.folder == nil {
		return nil
	}
	shared, _, err := o.folder.ReadShared()
	if err != nil || shared == nil {
		return err
	}
	legend, known := r.legends[*o.folder]
	if !known {
		legend = shared.Legend
	}

	o.State, err = o.Under(legend)
	if err != nil {
		return safefile.Named(o.projectPath, err)
	}
	o.Settings = shared.Settings
	if r.legends == nil {
		r.legends = map[project.Folder]document.Legend{}
	}
	r.legends[*o.folder] = o.Legend
	return nil
}

// readMember opens an image of a folder with the work on it. An image that has
// none, in a folder without folder.json, gets the fallback.
func (r *reader) readMember(folder project.Folder, name string, fallback project.Shared) (Opened, error) {
	projectPath := folder.ProjectPath(name)
	if safefile.Exists(projectPath) {
		return r.readFile(Request{Path: projectPath})
	}

	o, err := r.readFile(Request{Path: folder.ImagePath(name)})
	if err != nil {
		return o, err
	}
	o.origin = origin{imagePath: folder.ImagePath(name), projectPath: projectPath, folder: &folder, member: name}
	o.Legend = fallback.Legend
	o.Settings = fallback.Settings
	return o, r.joinFolder(&o)
}

// A ChangedImage is what has taken the place of a document's image on disk.
type ChangedImage struct {
	Path     string
	Old, New *document.Source
}

// findChange returns nil if the file at path still has the source's pixels, or
// if it cannot be read: the document has its own copy.
func findChange(path string, old *document.Source) *ChangedImage {
	if !safefile.IsFile(path) {
		return nil
	}
	data, err := safefile.Open(path, imageio.Load)
	if err != nil || bytes.Equal(data, old.Data) {
		return nil
	}
	file := &document.File{Name: old.Name, Data: data, Reading: old.Reading}
	now, err := file.DecodePage(old.Page)
	if err != nil {
		return nil
	}
	if old.Pages == 1 && now.Pages == 1 && now.SamePixels(old.Image) {
		return nil // someone has only tagged it
	}
	return &ChangedImage{Path: path, Old: old, New: now}
}

func (c *ChangedImage) resized() bool { return c.Old.Size() != c.New.Size() }

func (c *ChangedImage) String() string {
	text := c.Path + " has changed since the strokes were painted"
	if c.resized() {
		text += fmt.Sprintf(": it was %s, and is now %s", c.Old.Dimensions(), c.New.Dimensions())
	}
	return text
}
