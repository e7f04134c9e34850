package project

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"scribblecut/app/imageio"
	"scribblecut/app/internal/listing"
	"scribblecut/internal/safefile"
)

const (
	workName      = "scribblecut"
	sharedName    = "folder.json"
	conflictsName = "conflicts"
	exportName    = "export"
	resultsMark   = ".scribblecut-results" // an empty file in a folder that holds exports
)

// A Folder is a set of images that are labelled together.
type Folder struct {
	Path string // where the images are
	Work string // the subfolder with their projects
}

// FolderAt returns the folder whose images are at path.
func FolderAt(path string) Folder { return Folder{Path: path, Work: filepath.Join(path, workName)} }

// Locate reports whether a path is where a folder keeps the work on an image, and on which.
func Locate(path string) (folder Folder, imageName string, ok bool) {
	imageName = safefile.Stem(path)
	work, err := filepath.Abs(filepath.Dir(path))
	if err != nil || !HasProjectName(path) || !imageio.HasImageName(imageName) {
		return Folder{}, "", false
	}
	if !isWorkName(work) {
		if resolved, err := filepath.EvalSymlinks(work); err == nil {
			work = resolved
		}
	}
	folder = Folder{Path: filepath.Dir(work), Work: work}
	if isWorkName(work) || safefile.Exists(folder.SharedPath()) {
		return folder, imageName, true
	}

	// The work on an image in a subfolder is in a subfolder of the same name.
	for inner := work; inner != filepath.Dir(inner); inner = filepath.Dir(inner) {
		imageName = filepath.Join(filepath.Base(inner), imageName)
		folder = Folder{Path: filepath.Dir(filepath.Dir(inner)), Work: filepath.Dir(inner)}
		if isWorkName(folder.Work) && (safefile.Exists(folder.SharedPath()) || safefile.Exists(folder.ImagePath(imageName))) {
			return folder, imageName, true
		}
	}
	return Folder{}, "", false
}

// HoldsNoWork reports whether a subfolder is not the one for projects.
func HoldsNoWork(path string) bool { return !isWorkName(path) }

// IsConflicts reports whether a subfolder is the one for other versions of projects.
func IsConflicts(path string) bool {
	return filepath.Base(path) == conflictsName && isWorkName(filepath.Dir(path))
}

func isWorkName(path string) bool { return strings.EqualFold(filepath.Base(path), workName) }

// Usual reports whether the projects are where opening the images' folder looks for them.
func (f Folder) Usual() bool {
	return safefile.Same(f.Work, FolderAt(f.Path).Work) || f == FolderAt(f.Path)
}

// Images lists the images' paths within the folder, in the order people count.
func (f Folder) Images() ([]string, error) {
	names, _, err := f.Survey()
	return names, err
}

// Survey is Images, with the subfolders that are left out because they were
// labelled on their own. Work and exports are left out too.
func (f Folder) Survey() (names, labelledApart []string, err error) {
	names, err = listing.Tree(f.Path, imageio.HasImageName, func(path string) bool {
		if safefile.Exists(FolderAt(path).SharedPath()) {
			labelledApart = append(labelledApart, path)
			return false
		}
		_, unreadable := os.Stat(filepath.Join(path, resultsMark))
		return HoldsNoWork(path) && path != f.ExportPath() && errors.Is(unreadable, fs.ErrNotExist)
	})
	return names, labelledApart, err
}

// ExportPath is the usual folder for results.
func (f Folder) ExportPath() string { return filepath.Join(f.Path, exportName) }

// MarkResults keeps a new subfolder of results from being taken for more images.
func (f Folder) MarkResults(path string) {
	within, err := filepath.Rel(f.Path, path)
	if err == nil && filepath.IsLocal(within) && !safefile.Exists(path) && path != f.ExportPath() && os.MkdirAll(path, 0o777) == nil {
		_ = os.WriteFile(filepath.Join(path, resultsMark), nil, 0o666) // the export tells if it cannot be written to
	}
}

// ImagePath returns the path of an image.
func (f Folder) ImagePath(name string) string { return filepath.Join(f.Path, name) }

// ProjectPath returns where the work on an image is kept.
func (f Folder) ProjectPath(name string) string { return filepath.Join(f.Work, name+Extension) }

// SharedPath returns where the labels and settings are kept.
func (f Folder) SharedPath() string { return filepath.Join(f.Work, sharedName) }

// ConflictsPath returns the folder for other versions of projects, apart so that no export takes them.
func (f Folder) ConflictsPath() string { return filepath.Join(f.Work, conflictsName) }

// HaveProjects reports for each image whether it has saved work.
func (f Folder) HaveProjects(names []string) []bool {
	saved := map[string]bool{}
	_ = filepath.WalkDir(f.Work+string(filepath.Separator), func(path string, _ fs.DirEntry, _ error) error { // no folder means no work
		saved[path] = true
		return nil
	})
	have := make([]bool, len(names))
	for k, name := range names {
		have[k] = saved[f.ProjectPath(name)]
	}
	return have
}

// ReadShared returns the labels and settings, or nil if none have been saved.
func (f Folder) ReadShared() (*Shared, safefile.Stamp, error) {
	stamp := safefile.Absent
	shared, err := safefile.Open(f.SharedPath(), func(content safefile.Content) (*Shared, error) {
		if content.Size() > largestJSON {
			return nil, errors.New("it is too large to be a folder's labels")
		}
		data, err := safefile.All(content)
		if err != nil {
			return nil, err
		}
		var file folderFile
		if err := decodeVersioned(data, &file, &file.Shared); err != nil {
			return nil, err
		}
		stamp, err = safefile.StampOf(safefile.InMemory(data))
		return &file.Shared, err
	})
	if errors.Is(err, fs.ErrNotExist) || !safefile.IsDir(f.Work) {
		return nil, safefile.Absent, nil
	}
	return shared, stamp, err
}

// WriteShared stores the labels and settings, unless their file no longer has the expected stamp.
func (f Folder) WriteShared(disk safefile.Disk, shared Shared, expected safefile.Stamp) error {
	file := folderFile{newHeader(shared.beyondFirstVersion(), shared.needs()), shared}
	_, err := disk.Replace(f.SharedPath(), expected, writeJSON(file))
	return err
}
