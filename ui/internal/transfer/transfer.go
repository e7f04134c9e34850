// Package transfer has the dialogs that take files in and send results out.
package transfer

import (
	"io"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/app/workspace"
	"scribblecut/internal/safefile"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/files"
	"scribblecut/ui/internal/kit"
)

// Commands are what the dialogs send.
type Commands interface {
	Open(path string)
	Import(kind workspace.Import, path string)
	ImportAll(path string)
	Export(workspace.Target, export.Format, export.Options)
	ExportAll(target string, format export.Format, options export.Options)
	ExportStrokes(workspace.Target)
	ExportFile(workspace.Target, func(io.Writer) error)
	Paste(image []byte)
	Copy(put func(png []byte) error)
	Say(string)
}

// A Dialogs asks where files are, and in what format.
type Dialogs struct {
	View        func() workspace.View
	Commands    Commands
	Chooser     *files.Chooser
	Preferences fyne.Preferences
}

const prefFormat = "format"

// Open asks for an image or a project.
func (d *Dialogs) Open() {
	d.Chooser.Open("Open", append(imageio.Extensions(), project.Extension, ".gz", ".npy", ".dcm"), d.Commands.Open)
}

// OpenFolder asks for a folder of images.
func (d *Dialogs) OpenFolder() { d.Chooser.OpenFolder(d.Commands.Open) }

// Import asks for a file to add to the document.
func (d *Dialogs) Import(kind workspace.Import) {
	d.Chooser.Open("Import "+strings.ToLower(kind.Title), kind.Extensions, func(path string) { d.Commands.Import(kind, path) })
}

// ImportAll asks for annotations for the whole folder.
func (d *Dialogs) ImportAll() {
	d.Chooser.Open("Import a COCO file, a data.yaml, or any one labelme or YOLO file", annotation.Extensions(), d.Commands.ImportAll)
}

// FileFormats lists those that put one image's result in one file.
func FileFormats() []export.Format {
	return slices.DeleteFunc(export.Formats(), func(f export.Format) bool { return f.IsDataSet || f.Name == "table" })
}

func suiting(source *document.Source, formats []export.Format) []export.Format {
	return slices.DeleteFunc(formats, func(f export.Format) bool { return !f.Suits(source) })
}

// ExportUsual exports the folder if one is open, and otherwise the image.
func (d *Dialogs) ExportUsual() {
	if d.View().Folder != nil {
		d.ExportAll()
	} else {
		d.Export()
	}
}

// Export offers the format that was used last.
func (d *Dialogs) Export() { d.ExportAs(d.Preferences.StringWithFallback(prefFormat, "cutout")) }

// ExportAs asks where to write the result, and offers a format.
func (d *Dialogs) ExportAs(format string) {
	source := d.View().Source
	if source == nil {
		return
	}
	usualName := func(f export.Format) string {
		return safefile.Stem(source.Name) + "-" + f.Name + f.ExtensionFor(source)
	}
	name := d.Chooser.Host.Field("")
	choice := newFormatChoice(d.Chooser.Host, suiting(source, FileFormats()), format, func(old, now export.Format) {
		if name.Text == usualName(old) {
			name.SetText(usualName(now))
		} else {
			name.SetText(strings.TrimSuffix(name.Text, old.ExtensionFor(source)) + now.ExtensionFor(source))
		}
	})
	name.SetText(usualName(choice.format))

	saving := files.Saving{
		Title: "Export", Name: name, Extension: func() string { return choice.format.ExtensionFor(source) }, More: choice.items,
	}
	saving.Takes = func(path string) bool { return choice.format.Takes(path) }
	d.Chooser.Save(saving, ifChosen(func(target workspace.Target) {
		d.Preferences.SetString(prefFormat, choice.format.Name)
		d.Commands.Export(target, choice.format, choice.options)
	}))
}

func ifChosen(then func(workspace.Target)) func(workspace.Target) {
	return func(target workspace.Target) {
		if target.Path != "" {
			then(target)
		}
	}
}

// ExportStrokes asks where to write the strokes.
func (d *Dialogs) ExportStrokes() {
	source := d.View().Source
	if source != nil {
		d.Chooser.SaveAs("Export strokes", safefile.Stem(source.Name)+"-scribbles"+export.Formats()[0].ExtensionFor(source),
			ifChosen(d.Commands.ExportStrokes))
	}
}

// ExportFile asks where to write any other file.
func (d *Dialogs) ExportFile(title, name string, fill func(io.Writer) error) {
	d.Chooser.SaveAs(title, name, ifChosen(func(target workspace.Target) { d.Commands.ExportFile(target, fill) }))
}

// ExportAll asks where to write the results of the whole folder.
func (d *Dialogs) ExportAll() {
	folder := d.View().Folder
	if folder == nil {
		d.Commands.Say("Open a folder first.")
		return
	}
	target, targetItem := d.Chooser.FolderField(folder.ExportPath())
	target.Require("the results need a folder")
	choice := newFormatChoice(d.Chooser.Host, suiting(d.View().Source, export.Formats()), "labels", func(_, _ export.Format) {})
	d.Chooser.Host.Ask(dialogs.Form{
		Title: "Export all finished images", Confirm: "Export", First: target,
		Items: append([]*widget.FormItem{targetItem}, choice.items...),
		Then:  func() { d.Commands.ExportAll(files.Resolve(target.Text, folder.Path), choice.format, choice.options) },
	})
}

// formatChoice is the part of an export form that picks the format.
type formatChoice struct {
	format  export.Format
	options export.Options
	items   []*widget.FormItem
}

func newFormatChoice(host *dialogs.Host, formats []export.Format, name string, changed func(old, now export.Format)) *formatChoice {
	var titles []string
	for _, f := range formats {
		titles = append(titles, f.Title)
	}
	first := max(slices.IndexFunc(formats, func(f export.Format) bool { return f.Name == name }), 0)
	c := &formatChoice{format: formats[first]}

	crop := host.NewCheck("Crop to the object", false, func(on bool) { c.options.Crop = on })
	kit.SetVisible(crop, c.format.IsCutout)
	const validationShare = 0.2
	c.options.Validation = validationShare
	held := host.NewCheck("Hold a fifth out for validation", true, func(on bool) {
		c.options.Validation = 0
		if on {
			c.options.Validation = validationShare
		}
	})
	kit.SetVisible(held, c.format.IsDataSet)
	list := host.NewChoice(titles, first, func(k int) {
		old := c.format
		c.format = formats[k]
		kit.SetVisible(crop, c.format.IsCutout)
		kit.SetVisible(held, c.format.IsDataSet)
		changed(old, c.format)
	})
	options := container.NewHBox(crop, held, widget.NewLabel("")) // the label keeps the row's height
	c.items = []*widget.FormItem{widget.NewFormItem("Format", list), widget.NewFormItem("", options)}
	return c
}
