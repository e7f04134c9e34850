package input

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/prior"
	"scribblecut/internal/safefile"
)

// A Request says what to open, and what to change in it.
type Request struct {
	Path string // an image or a project; for a window also a folder, or nothing for the sample
	Name string // its path within a folder that is being worked through; may be empty
	Page int    // of an image, or of a project with strokes on several; 0 is the usual one

	Reading imageio.Reading // of an image; by default with all channels, unless Page is given
	Series  int             // of a DICOM folder, from 1; 0 if it has only one
	Region  imageio.Region  // of a volume
	Teacher *Teacher        // may be nil

	Recompute bool // give up the results that a project has saved

	Scribbles Pairing // replace the strokes
	Trimap    bool    // those files are trimaps
	Colours   imageio.Colours
	Priors    Pairing // replace the prior, or the objects
	PriorAs   prior.Meaning
	Adjust    func(*document.State) error // may be nil
}

// NameInFolder is Name, or else the file's.
func (r Request) NameInFolder() string {
	path, _ := filepath.Abs(r.Path) // for a folder given as "."; without it the name is empty
	return cmp.Or(r.Name, filepath.Base(path))
}

// IsFolderOfImages reports whether the path is a folder, and not the slices of one volume.
func (r Request) IsFolderOfImages() bool {
	if r.Reading == imageio.AsVolume {
		return safefile.IsDir(r.Path) && imageio.HoldsVolumes(r.Path)
	}
	return safefile.IsDir(r.Path) && !imageio.IsDICOMFolder(r.Path)
}

func (r Request) reading() imageio.Reading {
	if r.Page > 0 {
		return cmp.Or(r.Reading, imageio.ByPage)
	}
	return cmp.Or(r.Reading, imageio.ByChannel)
}

// ChangedBy applies a request's prior, scribbles and settings.
func (o Opened) ChangedBy(request Request) (Opened, error) {
	o.OnDisk = o.State
	if request.Recompute {
		o.State = o.WithoutResults()
	}
	var err error
	taught := request.Teacher != nil && !request.Teacher.isFrom(o.ProjectPath)
	if taught {
		o.Settings = request.Teacher.settingsFor(o.State)
		if o.ProjectPath == "" {
			o.Legend = request.Teacher.Legend
		}
	}
	err = o.takePrior(request)
	if err == nil {
		err = o.takeScribbles(request)
	}
	if err == nil && request.Adjust != nil {
		err = safefile.Named(request.Path, request.Adjust(&o.State))
	}
	if err == nil && taught {
		err = safefile.Named(request.Path, request.Teacher.teach(&o, request.Path))
	}
	return o, err
}

func (o *Opened) takePrior(request Request) error {
	set, err := request.Priors.setFor(request)
	if err != nil {
		return err
	}
	if set != nil {
		o.ImportedPaths = append(o.ImportedPaths, set.Path)
		o.strokesMend = request.Scribbles.path != ""
		target := Target{o.State, request.image(), FirstIsFree(o.State) && o.Folder == nil}
		o.State, err = target.AnnotatedBy(set, request.Page == 0, &o.Imported)
		for _, line := range o.Imported.Skipped {
			o.Notes = append(o.Notes, "warning: "+line+"; it is skipped")
		}
		return err
	}

	path, err := request.Priors.findFor(request)
	if err != nil || path == "" {
		return err
	}
	o.ImportedPaths = append(o.ImportedPaths, path)
	r, err := prior.Into(o.State, path, request.PriorAs)
	o.note(path, r.Note)
	if r.Objects != o.Objects {
		o.strokesMend = request.Scribbles.path != ""
		o.Imported.Add(annotation.Tally{Matched: 1, Objects: len(r.Objects.All())})
	}
	if r.Ambiguous && request.PriorAs == "" {
		o.Notes = append(o.Notes, fmt.Sprintf("%s: its numbers are taken for %s; choose with --prior-as classes or objects", path, r.Meaning))
	}
	o.State = r.State
	return err
}

func (r Request) image() annotation.Image {
	return annotation.Image{Name: r.NameInFolder(), Path: r.Path}
}

func (o *Opened) takeScribbles(request Request) error {
	path, err := request.Scribbles.findFor(request)
	if request.Teacher != nil && errors.Is(err, errUnpaired) {
		return nil
	}
	if err != nil || path == "" {
		return err
	}
	o.ImportedPaths = append(o.ImportedPaths, path)
	if o.Source.IsVolume() && !request.Trimap {
		var note string
		o.State, note, err = o.WithStrokeVolume(path)
		o.note(path, note)
		return err
	}
	if request.Trimap {
		o.State, err = WithTrimapFile(o.State, path)
		return err
	}

	data, err := safefile.Open(path, imageio.Load)
	if err != nil {
		return err
	}
	if len(request.Colours) == 0 {
		o.noteDoubt(path, imageio.DoubtScribbles(data))
	}
	o.State, err = o.WithScribbles(data, request.Colours)
	return safefile.Named(path, err)
}

func (o *Opened) noteDoubt(path string, doubt *imageio.Doubt) {
	if doubt != nil {
		o.note(path, doubt.Warning())
	}
}

func (o *Opened) note(path, warning string) {
	if warning != "" {
		o.Notes = append(o.Notes, "warning: "+path+": "+warning)
	}
}
