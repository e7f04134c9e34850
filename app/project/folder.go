package project

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/safefile"
)

// A Folder is a set of images that are labelled together. Their projects are
// kept in a subfolder. It is never changed, so any goroutine may use it.
type Folder struct {
	Path  string
	Names []string // of the images, in the order people count
}

const (
	workFolder = "scribblecut"
	sharedName = "folder.json"
)

type folderFile struct {
	header
	Shared
}

// List returns the files in a folder whose names are wanted, in natural order.
func List(path string, wanted func(name string) bool) (names []string, err error) {
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		if !entry.IsDir() && wanted(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	keys := map[string]string{}
	for _, name := range names {
		keys[name] = naturalKey(name)
	}
	slices.SortStableFunc(names, func(a, b string) int { return strings.Compare(keys[a], keys[b]) })
	return names, safefile.Named(path, err)
}

// naturalKey pads numbers, so that "cell 9" sorts before "cell 10".
func naturalKey(name string) string {
	var key strings.Builder
	for name = strings.ToLower(name); name != ""; {
		digits := len(name) - len(strings.TrimLeft(name, "0123456789"))
		if digits > 0 {
			key.WriteString(strings.Repeat("0", max(20-digits, 0)))
		}
		key.WriteString(name[:max(digits, 1)])
		name = name[max(digits, 1):]
	}
	return key.String()
}

// OpenFolder lists a folder's images and reads their shared labels and settings.
func OpenFolder(path string) (*Folder, Shared, error) {
	file := folderFile{Shared: Shared{document.Labels{}.Including(document.Foreground, document.Background), document.DefaultSettings()}}
	names, err := List(path, imageio.HasImageName)
	if err == nil && len(names) == 0 {
		err = safefile.Named(path, errors.New("there are no images in this folder"))
	}
	if err != nil {
		return nil, file.Shared, err
	}
	f := &Folder{path, names}
	data, err := safefile.Read(f.inWork(sharedName))
	if errors.Is(err, fs.ErrNotExist) {
		return f, file.Shared, nil
	} else if err == nil {
		file.Labels = nil
		err = safefile.Named(f.inWork(sharedName), decodeVersioned(data, &file, &file.Shared))
	}
	return f, file.Shared, err
}

func (f *Folder) inWork(name string) string { return filepath.Join(f.Path, workFolder, name) }

// ImagePath returns the path of image k.
func (f *Folder) ImagePath(k int) string { return filepath.Join(f.Path, f.Names[k]) }

// ProjectPath returns where the work on image k is kept.
func (f *Folder) ProjectPath(k int) string { return f.inWork(f.Names[k] + Extension) }

// Finished reports for each image whether it has saved work.
func (f *Folder) Finished() []bool {
	saved := map[string]bool{}
	entries, _ := os.ReadDir(f.inWork("")) // no folder means no work
	for _, entry := range entries {
		saved[entry.Name()] = true
	}
	finished := make([]bool, len(f.Names))
	for k, name := range f.Names {
		finished[k] = saved[name+Extension]
	}
	return finished
}

// Open returns image k with its saved strokes, under the shared labels and
// settings. A deleted label that still has strokes here comes back.
func (f *Folder) Open(k int, shared Shared) (Project, error) {
	p, _, err := Open(f.ProjectPath(k), 1)
	if errors.Is(err, fs.ErrNotExist) {
		p, _, err = Open(f.ImagePath(k), 1)
	}
	if err != nil {
		return p, err
	}
	for _, id := range p.Scribbles.Used() {
		if !shared.Labels.Has(id) {
			shared.Labels = shared.Labels.With(p.Labels.Get(id))
		}
	}
	p.Labels, p.Settings = shared.Labels, shared.Settings
	return p, nil
}

// Save stores the work on image k, and makes its labels and settings the shared
// ones. It reports whether the image now counts as finished.
func (f *Folder) Save(ctx context.Context, k int, p Project) (finished bool, err error) {
	if err := os.MkdirAll(f.inWork(""), 0o777); err != nil {
		return false, safefile.Named(f.inWork(""), err)
	}
	if finished = len(p.Scribbles.Used()) > 0 || !p.Box.Empty(); finished {
		err = safefile.Write(ctx, f.ProjectPath(k), p.Encode)
	} else if failure := os.Remove(f.ProjectPath(k)); !errors.Is(failure, fs.ErrNotExist) {
		err = safefile.Named(f.ProjectPath(k), failure)
	}
	if err != nil {
		return false, err
	}
	return finished, safefile.Write(ctx, f.inWork(sharedName), func(w io.Writer) error {
		return writeJSON(w, folderFile{header{formatName, version}, Shared{p.Labels, p.Settings}})
	})
}
