package workspace

import (
	"bytes"
	"context"
	"errors"

	"scribblecut/app/cutout"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/safefile"
)

// Paste opens the content of an image file that has no path.
func (w *Workspace) Paste(data []byte) {
	w.depart(func() {
		w.load("Opening the pasted image…", func() (a arrival, err error) {
			a.State, err = document.Decode("pasted"+imageio.ExtensionOf(data), data, 0)
			return a, safefile.Named("the clipboard", err)
		}, nil)
	})
}

// Copy hands the cut-out, trimmed to the object and encoded as PNG, to put, on another goroutine.
func (w *Workspace) Copy(put func(png []byte) error) {
	if !w.editable() || w.putOff(func() { w.Copy(put) }) {
		return
	}
	state := w.open.State
	w.startTask("Copying", func(ctx context.Context, _ func(float64)) error {
		if state.Source.IsVolume() {
			return errors.New("a volume has no cut-out; export its labels or its surface")
		}
		result, err := w.config.finalResultFor(ctx, state)
		if err != nil {
			return err
		}
		picture, err := cutout.Make(ctx, result, cutout.Options{Crop: true, AsShown: true})
		if err != nil {
			return err
		}
		var png bytes.Buffer
		if err := imageio.EncodePNG(&png, picture, imageio.Tags{Profile: state.Source.Profile, DPI: state.Source.DPI}); err != nil {
			return err
		}
		return put(png.Bytes())
	}, func(err error) {
		if err != nil {
			w.fail(err)
		} else {
			w.message = "Copied the cut-out."
		}
	})
	w.settle()
}
