package workspace

import (
	"errors"
	"fmt"
	"image"
	"strconv"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/input"
	"scribblecut/internal/safefile"
)

// OpenVolume opens a TIFF stack, or a folder of slices, as one volume.
func (w *Workspace) OpenVolume(path string) {
	w.depart(func() { w.openRequest(input.Request{Path: path, Reading: imageio.AsVolume}) })
}

// ReopenAsVolume is OpenVolume for the stack that is open.
func (w *Workspace) ReopenAsVolume() {
	switch {
	case w.open == nil:
	case safefile.IsFile(w.open.ImagePath):
		w.OpenVolume(w.open.ImagePath)
	default:
		w.Say("The stack's own file is needed for that, and it is not beside the project.")
	}
}

// unopened is an error with the request that it came of.
type unopened struct {
	error
	request input.Request
}

func (u unopened) Unwrap() error { return u.error }

// failToOpen asks, where an answer would let the file open.
func (w *Workspace) failToOpen(err error) {
	failed, _ := errors.AsType[unopened](err)
	several, needsSeries := errors.AsType[*imageio.SeveralSeries](err)
	large, needsRegion := errors.AsType[*imageio.TooLarge](err)
	retry := func(text string, change func(*input.Request)) choice {
		request := failed.request
		change(&request)
		return choice{text, func() { w.depart(func() { w.openRequest(request) }) }}
	}

	choices := []choice{{text: "Cancel"}}
	switch {
	case failed.error != nil && needsSeries:
		text := "This folder has several series."
		for k, title := range several.Titles {
			text += fmt.Sprintf("\n%d: %s", k+1, title)
			choices = append(choices, retry(strconv.Itoa(k+1), func(r *input.Request) { r.Series = k + 1 }))
		}
		w.ask("Which series?", text, choices...)
	case failed.error != nil && needsRegion:
		middle := large.Middle()
		text := fmt.Sprintf("%v.\n\nOr open %d×%d×%d voxels of it now.", err, middle.Size[0], middle.Size[1], middle.Size[2])
		for k, name := range []string{"The first slices", "The last slices", "The middle"} {
			region := middle
			region.Corner[2] = []int{0, large.Size[2] - middle.Size[2], middle.Corner[2]}[k]
			choices = append(choices, retry(name, func(r *input.Request) { r.Region = region }))
		}
		w.ask("Crop the volume?", text, choices...)
	default:
		w.fail(err)
	}
}

// PaintOn is Paint on a volume's slice.
func (w *Workspace) PaintOn(slice document.Slice, from, to document.Point, diameter float64, label uint8) {
	w.drawOn(slice, label, func(layer *document.Scribbles) *document.Scribbles { return layer.Paint(from, to, diameter, 1) })
}

// FillOn is Fill on a volume's slice.
func (w *Workspace) FillOn(slice document.Slice, outline []document.Point, label uint8) {
	w.drawOn(slice, label, func(layer *document.Scribbles) *document.Scribbles { return layer.Fill(outline, 1) })
}

func (w *Workspace) drawOn(slice document.Slice, label uint8, change func(*document.Scribbles) *document.Scribbles) {
	if w.editable() && w.open.Source.VolumeSize() == slice.Size {
		w.draw(label, func(s *document.Scribbles) *document.Scribbles { return slice.Draw(s, label, change) })
	}
}

// StretchBoxOn is StretchBox on a volume's slice.
func (w *Workspace) StretchBoxOn(slice document.Slice, box image.Rectangle) {
	w.amend(func(d *document.Document) {
		if !box.Empty() {
			d.State = d.WithBoxOn(slice, box)
		}
	})
}
