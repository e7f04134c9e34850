package project

import (
	"archive/zip"
	"errors"
	"fmt"
	"image"
	"io"
	"path/filepath"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/limits"
	"scribblecut/internal/safefile"
)

const zipMagic = "PK"

// A Stored project is one as it was read from a file.
type Stored struct {
	Project
	Stamp safefile.Stamp // Absent if the file was an image, and no project
	Notes []string       // what could not be read, though the rest was
}

// Open reads a project or an image, told apart by content. The page and the reading
// are an image's: a project opens as it was left. Errors name the file.
func Open(path string, page int, reading imageio.Reading) (Stored, error) {
	return safefile.Open(path, func(content safefile.Content) (Stored, error) {
		if isArchive(content) || HasProjectName(path) {
			return readProject(content)
		}
		data, err := imageio.Load(content)
		if err != nil {
			return Stored{}, err
		}
		state, err := (&document.File{Name: filepath.Base(path), Data: data, Reading: reading}).Start(page)
		return Stored{Project: Project{State: state}}, err
	})
}

func isArchive(content safefile.Content) bool {
	return string(safefile.Head(content, len(zipMagic))) == zipMagic
}

func readProject(content safefile.Content) (stored Stored, err error) {
	a, err := openArchive(content)
	if err != nil {
		return stored, err
	}
	imageData, err := a.read(a.Image.Member)
	if err != nil {
		return stored, err
	}
	stored.Project, err = a.project(imageData)
	if err != nil {
		return stored, err
	}
	stored.Notes = a.notes
	stored.Stamp, err = safefile.StampOf(content)
	return stored, err
}

// A Summary is what can be told of a project without reading its image.
type Summary struct {
	ImageName string
	Image     safefile.Fingerprint
	Pages     []int // the one that it was left on, then the others with marks

	HoldsResult bool // a result or finished objects, on some page
}

// Summarise reads a project's manifest.
func Summarise(path string) (Summary, error) {
	return safefile.Open(path, func(content safefile.Content) (Summary, error) {
		a, err := openArchive(content)
		if err != nil {
			return Summary{}, err
		}
		summary := Summary{ImageName: a.Image.Name, Pages: []int{max(a.Image.Page, 1)}}
		summary.HoldsResult = a.has(resultMember) || a.Objects != ""
		for _, entry := range a.Pages {
			summary.Pages = append(summary.Pages, entry.Page)
			summary.HoldsResult = summary.HoldsResult || entry.Result != nil || entry.Objects != ""
		}
		for _, file := range a.files.File {
			if file.Name == a.Image.Member {
				summary.Image = safefile.Fingerprint{Size: int64(file.UncompressedSize64), CRC: file.CRC32}
			}
		}
		return summary, nil
	})
}

// An archive is a project file whose manifest has been read.
type archive struct {
	manifest
	files   *zip.Reader
	largest int64 // what a member may unpack to
	notes   []string
}

func (a *archive) has(name string) bool {
	return slices.ContainsFunc(a.files.File, func(file *zip.File) bool { return file.Name == name })
}

func openArchive(content safefile.Content) (*archive, error) {
	files, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, errors.New("the project is cut short or damaged: it is not a complete zip archive")
	}
	a := &archive{files: files, largest: largestJSON}
	text, err := a.read(manifestMember)
	if err != nil {
		return nil, err
	}
	if err := decodeVersioned(text, &a.manifest, &a.Shared); err != nil {
		return nil, fmt.Errorf("%s: %w", manifestMember, err)
	}

	// Someone may have zipped it again, compressed.
	const bestCompression, alwaysAllowed = 100, 64 << 20
	a.largest = max(bestCompression*content.Size(), alwaysAllowed)
	return a, nil
}

func (a *archive) read(name string) ([]byte, error) {
	file, err := a.files.Open(name)
	if err != nil {
		return nil, fmt.Errorf("the project is damaged, or is another kind of archive: it has no %q", name)
	}
	defer file.Close()

	// The errors are not wrapped, or naming the project would replace them by their causes.
	damaged := func(cause string) error { return fmt.Errorf("%q in the project is damaged: %s", name, cause) }
	info, err := file.Stat()
	if err != nil || info.Size() < 0 || info.Size() > a.largest {
		return nil, damaged("it is too large")
	}
	if err := limits.CheckFile(info.Size()); err != nil {
		return nil, err
	}
	data, err := io.ReadAll(file) // archive/zip stops at the size that it announced
	if err != nil {
		return nil, damaged(err.Error())
	}
	return data, nil
}

func (a *archive) project(imageData []byte) (p Project, err error) {
	file := &document.File{Name: filepath.Base(a.Image.Name), Data: imageData, Reading: a.Image.Reading}
	p.State, err = file.Start(a.Image.Page)
	if err != nil {
		return p, fmt.Errorf("the image in the project: %w", err)
	}
	p.Marks, err = a.marks(scribblesMember, a.Box, a.extraEntries, p.Source.Size())
	if err != nil {
		return p, err
	}
	if p.Source.IsVolume() && !p.Box.Empty() {
		p.State = p.WithBox(p.BoxCorners()) // only a project edited by hand has it outside
	}
	p.Legend = a.Including(p.Used()...)
	p.Settings = a.Settings
	if a.Result != nil {
		p.Result = a.orNote(a.result(p.State, *a.Result))
	} else {
		p.Result = a.orNote(a.earlierResult(p.State))
	}
	p.Others, err = a.otherPages(p.State)
	return p, err
}

// orNote lets a project open without a result that is damaged, since the marks give a new one.
func (a *archive) orNote(r *document.Result, err error) *document.Result {
	if err != nil {
		a.notes = append(a.notes, fmt.Sprintf("its saved result cannot be read, and is computed again (%v)", err))
	}
	return r
}

func (a *archive) otherPages(page document.State) (document.Pages, error) {
	source, pages := page.Source, document.Pages{}
	seen := map[int]bool{source.Page: true}
	for _, entry := range a.Pages {
		if entry.Page < 1 || entry.Page > source.Pages || seen[entry.Page] {
			return nil, fmt.Errorf("%s: page %d is listed twice, or is not among the image's %d", manifestMember, entry.Page, source.Pages)
		}
		seen[entry.Page] = true

		marks, err := a.marks(entry.Scribbles, entry.Box, entry.extraEntries, image.Pt(entry.Width, entry.Height))
		if err != nil {
			return nil, err
		}
		page.Marks = marks
		if entry.Result != nil {
			marks.Result = a.orNote(a.result(page, *entry.Result))
		}
		if !marks.Blank() || marks.Result != nil {
			pages[entry.Page] = marks
		}
	}
	return pages, nil
}

func (a *archive) marks(name string, b box, extras extraEntries, size image.Point) (document.Marks, error) {
	scribbles, err := a.scribbles(name, size)
	if err != nil {
		return document.Marks{}, err
	}
	marks := document.Marks{Scribbles: scribbles, Box: b.within(size)}
	err = a.addExtras(&marks, extras)
	return marks, err
}

func (a *archive) scribbles(name string, size image.Point) (*document.Scribbles, error) {
	data, err := a.read(name)
	if err != nil {
		return nil, err
	}
	scribbles, err := document.DecodeScribbles(data, size)
	if err != nil {
		return nil, fmt.Errorf("%s in the project: %w", name, err)
	}
	return scribbles, nil
}
