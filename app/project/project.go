// Package project stores documents: as .scribblecut files, as autosaves, and
// for a folder of images. docs/projects.md describes the files, and package
// workspace decides when they are read and written.
package project

import (
	"archive/zip"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/safefile"
)

// Extension ends the name of a project file.
const Extension = ".scribblecut"

const (
	manifestMember  = "manifest.json"
	scribblesMember = "scribbles.png"
)

// memberDate is fixed, so that equal projects are equal files. Zip tools refuse the zero date.
var memberDate = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// A Project is a document that can be written to a file.
type Project struct{ document.State }

// HasProjectName reports whether a path has the project extension.
func HasProjectName(path string) bool { return strings.EqualFold(filepath.Ext(path), Extension) }

// A member is one file in the archive.
type member struct {
	name string
	fill func(io.Writer) error
}

// Encode writes the project file.
func (p Project) Encode(w io.Writer) error {
	m, members := p.parts()
	image := member{m.Image.Member, safefile.Bytes(p.Source.Data)}
	return writeArchive(w, m, append([]member{image}, members...))
}

// parts returns the manifest, and every other member but the image.
func (p Project) parts() (manifest, []member) {
	pages := p.Marked()
	page, marks := p.Source.Page, p.Marks
	if _, marked := pages[page]; !marked && len(pages) > 0 { // the project reopens where there is work
		page = pages.Numbers()[0]
		marks = pages[page]
	}
	delete(pages, page)

	m := manifest{Image: imageEntry{p.Source.Name, "image", page, p.Source.Needs}, Box: boxOf(marks.Box), Shared: SharedOf(p.State)}
	if imageio.HasImageName(p.Source.Name) {
		m.Image.Member += strings.ToLower(safefile.Extension(p.Source.Name))
	}

	var members []member
	m.extraEntries, members = p.extrasOf(marks, "")
	needs := append(m.Shared.needs(), m.extraEntries.needs(p.Settings)...)
	switch m.Image.Reading {
	case imageio.AsVolume:
		needs = append(needs, featureVolume, featureShapes)
	case imageio.AsUniformVolume:
		needs = append(needs, featureVolume)
	case imageio.ByPage, imageio.ByChannel:
		needs = append(needs, featureChannels)
	}
	members = append(members, p.strokes(scribblesMember, marks.Scribbles))
	for _, number := range pages.Numbers() {
		other := pages[number]
		size := other.Scribbles.Size()
		folder := fmt.Sprintf("pages/%d/", number)
		entries, extras := p.extrasOf(other, folder)
		needs = append(needs, entries.needs(p.Settings)...)
		m.Pages = append(m.Pages, pageEntry{number, size.X, size.Y, folder + scribblesMember, boxOf(other.Box), entries})
		members = append(append(members, extras...), p.strokes(folder+scribblesMember, other.Scribbles))
	}

	m.header = newHeader(len(pages) > 0 || m.beyondFirstVersion(), needs)
	return m, members
}

func (p Project) strokes(name string, strokes *document.Scribbles) member {
	return member{name, func(w io.Writer) error { return p.WriteScribbles(w, strokes) }}
}

func writeArchive(w io.Writer, m manifest, members []member) error {
	archive := zip.NewWriter(w)
	for _, next := range append([]member{{manifestMember, writeJSON(m)}}, members...) {
		content, err := archive.CreateHeader(&zip.FileHeader{Name: next.name, Method: zip.Store, Modified: memberDate})
		if err != nil {
			return err
		}
		if err := next.fill(content); err != nil {
			return err
		}
	}
	return archive.Close()
}
