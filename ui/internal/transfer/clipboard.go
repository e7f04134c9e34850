package transfer

import (
	"strings"

	"scribblecut/internal/safefile"
	"scribblecut/ui/internal/clipboard"
	"scribblecut/ui/internal/files"
	"scribblecut/ui/internal/native"
)

// Copy puts the cut-out on the clipboard.
func (d *Dialogs) Copy() {
	window := native.ParentOf(d.Chooser.Host.Window)
	d.Commands.Copy(func(png []byte) error { return clipboard.Write(png, window) })
}

// Paste opens the image on the clipboard, or the file that it names.
func (d *Dialogs) Paste() {
	var content clipboard.Content
	var path string
	folder := d.Chooser.Folder()
	d.Chooser.Host.Background(func() (err error) {
		content, err = clipboard.Read()
		path = firstPath(content.Text, folder)
		return err
	}, func(err error) {
		switch {
		case err != nil:
			d.Chooser.Host.Error(err)
		case d.Chooser.Host.Covered(): // the user has gone on to something else
		case len(content.Image) > 0:
			d.Commands.Paste(content.Image)
		case path != "":
			d.Commands.Open(path)
		default:
			d.Commands.Say("The clipboard holds no image, and no path of one.")
		}
	})
}

// firstPath returns the file or folder that a text names in its first line, or "".
func firstPath(text, folder string) string {
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "#") || strings.TrimSpace(line) == "" { // a list of URIs may have comments
			continue
		}
		path := files.Resolve(line, folder)
		if safefile.Exists(path) {
			return path
		}
		break
	}
	return ""
}
