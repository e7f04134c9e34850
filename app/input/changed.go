package input

import (
	"bytes"
	"fmt"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/safefile"
)

// A ChangedImage is what has taken the place of a document's image on disk.
type ChangedImage struct {
	Path     string
	Old, New *document.Source
}

// FindChange returns nil if the file at path still has the source's pixels, or
// if it cannot be read: the document has its own copy.
func FindChange(path string, old *document.Source) *ChangedImage {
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

// Resized reports whether the size has changed too.
func (c *ChangedImage) Resized() bool { return c.Old.Size() != c.New.Size() }

func (c *ChangedImage) String() string {
	text := c.Path + " has changed since the strokes were painted"
	if c.Resized() {
		text += fmt.Sprintf(": it was %s, and is now %s", c.Old.Dimensions(), c.New.Dimensions())
	}
	return text
}

// An ImageChoice says which image to use where a project's has changed on disk.
type ImageChoice string

// The choices. Undecided uses the stored image with a warning, but fails where
// the size of a folder's image has changed, since the result would not fit it.
const (
	Undecided    ImageChoice = ""
	StoredImage  ImageChoice = "stored"
	CurrentImage ImageChoice = "current"
)

// ChooseImage settles which image a document uses, if the one on disk has changed.
// It returns a warning where the user should know.
func (o *Opened) ChooseImage(choice ImageChoice) (warning string, err error) {
	const advice = "choose with --changed-image stored or current"
	switch {
	case o.Changed == nil || choice == StoredImage:
		return "", nil
	case choice == CurrentImage:
		o.State, err = o.OnFile(o.Changed.New.File)
		err = safefile.Named(o.Changed.Path, err)
		o.Changed = nil
		return "", err
	case o.Changed.Resized() && o.Folder != nil:
		return "", fmt.Errorf("%s; %s", o.Changed, advice)
	}
	return fmt.Sprintf("warning: %s, and the one in the project is used; %s", o.Changed, advice), nil
}
