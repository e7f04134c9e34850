package workspace

import (
	"os"
	"time"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/internal/safefile"
)

// An imageWatch is what was last seen of the image on disk.
type imageWatch struct {
	size     int64
	modified time.Time

	// differs is the content of a changed image that the user has chosen not to use.
	differs *safefile.Fingerprint
}

// CheckImage asks what to do if the image has changed on disk. A window calls it
// when the user comes back from another program.
func (sv *saver) CheckImage() {
	if sv.w.editable() {
		sv.checkImage(nil)
	}
}

// checkImage calls then, unless it is nil, once the document has the image that the user wants.
func (sv *saver) checkImage(then func()) {
	d := sv.w.open
	path, source, seen := d.ImagePath, d.Source, d.watch
	var changed *input.ChangedImage
	sv.onSaveLane(func() error {
		info, err := os.Stat(path)
		if err == nil && info.Mode().IsRegular() && (info.Size() != seen.size || !info.ModTime().Equal(seen.modified)) {
			seen.size, seen.modified = info.Size(), info.ModTime()
			changed = input.FindChange(path, source)
		}
		return nil
	}, func(error) {
		d.watch.size, d.watch.modified = seen.size, seen.modified
		switch {
		case changed != nil && !d.declined(changed) && d.Source.File == source.File:
			sv.askAboutImage(changed, then)
		case then != nil:
			then()
		}
	})
}

func (d *openDocument) declined(changed *input.ChangedImage) bool {
	return d.watch.differs != nil && *d.watch.differs == safefile.FingerprintOf(changed.New.Data)
}

func (sv *saver) askAboutImage(changed *input.ChangedImage, then func()) {
	content := safefile.FingerprintOf(changed.New.Data)
	sv.w.open.watch.differs = &content

	text := changed.String() + ". The strokes can stay on the old image, which is still here, or move to the new one."
	if changed.Resized() {
		text += " They are then scaled to fit."
	}
	sv.w.ask("The image has changed", text, choice{"Keep the old", then}, choice{"Use the new", func() { sv.moveToImage(changed, then) }})
}

// moveToImage puts the strokes on the new image. The project may be all that is
// left of the old one, so it is kept as a copy.
func (sv *saver) moveToImage(changed *input.ChangedImage, then func()) {
	d := sv.w.open
	old, s := d.snapshot(), d.store
	var moved document.State
	message := "The strokes are now on the new image."

	sv.w.loading = true
	sv.onSaveLane(func() (err error) {
		moved, err = old.OnFile(changed.New.File)
		if err != nil || s == nil || len(old.Marked()) == 0 {
			return safefile.Named(changed.Path, err)
		}
		kept, err := s.writeCopy(old.Encode)
		if err == nil {
			message += " The old one is in " + kept.path
		}
		return err
	}, func(err error) {
		sv.w.loading = false
		if err != nil {
			sv.w.fail(err)
			return
		}
		sv.replaceImage(moved)
		sv.w.message = message
		if then != nil {
			then()
		}
	})
}

func (sv *saver) replaceImage(moved document.State) {
	d := sv.w.open
	if !d.dirty() && len(moved.Marked()) == 0 {
		d.saved = moved // there was nothing to save, and there still is not
	}
	d.Document = document.New(moved)
	d.InFolder = d.Folder != nil
	clear(d.solved)
	d.watch.differs = nil
	sv.w.serial++
	sv.w.edited()
}
