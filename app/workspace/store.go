package workspace

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"scribblecut/app/document"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// mostAttempts bounds the retries of a write that races with other windows.
const mostAttempts = 20

// A store is a project file, with what this window knows it to hold. Once made,
// it is touched only on the lane for saves.
type store struct {
	disk      safefile.Disk
	path      string
	folder    *project.Folder // nil for a project on its own
	imagePath string

	stamp  safefile.Stamp
	marks  document.State // the marks in the file; the zero value if they are unknown
	shared project.Shared // the labels and settings that this window last read or saved

	rescue *store // where the work goes while the file is another window's
}

// A conflict is a save that found its file changed, and wrote a copy instead.
type conflict struct {
	copyPath string
}

func (c *conflict) Error() string { return "the file has changed; the work is in " + c.copyPath }

func (s *store) base() project.Base {
	base := project.Base{Project: s.stamp}
	if s.folder != nil {
		shared := s.shared
		base.Folder = &shared
	}
	return base
}

// save writes the project, then the folder's labels and settings. The project
// names its own labels, so a crash between the two leaves no stroke nameless.
func (s *store) save(p project.Project) error {
	err := s.put(p, s.stamp)
	changed := errors.Is(err, safefile.ErrChanged)
	onlySharedParts := s.folder != nil && p.WithoutResults().SameMarks(s.marks.WithoutResults())
	switch {
	case changed && !onlySharedParts:
		return s.saveAside(p)
	case err != nil && !changed:
		return err
	}
	return s.share(project.SharedOf(p.State))
}

// put replaces the file if it has the expected stamp. A folder keeps no project
// for an image without marks.
func (s *store) put(p project.Project, expected safefile.Stamp) error {
	stamp := safefile.Absent
	var err error
	if s.folder != nil && len(p.Marked()) == 0 && safefile.Exists(s.imagePath) {
		err = s.disk.Remove(s.path, expected)
	} else {
		s.makeWorkFolder()
		stamp, err = s.disk.Replace(s.path, expected, p.Encode)
	}
	if err == nil {
		s.stamp = stamp
		s.marks = p.State
	}
	return err
}

func (s *store) makeWorkFolder() {
	if s.folder != nil && safefile.IsDir(s.folder.Path) {
		_ = os.MkdirAll(filepath.Dir(s.path), 0o777) // the write that follows tells what is wrong
	}
}

// share adds this window's changes to folder.json, and keeps those of others.
func (s *store) share(mine project.Shared) (err error) {
	if s.folder == nil {
		return nil
	}
	s.makeWorkFolder()
	for range mostAttempts {
		err = s.merge(mine)
		if !errors.Is(err, safefile.ErrChanged) {
			break
		}
	}
	if err == nil {
		s.shared = mine
	}
	return err
}

func (s *store) merge(mine project.Shared) error {
	current, stamp, err := s.folder.ReadShared()
	if err != nil {
		return err
	}
	if current == nil {
		return s.folder.WriteShared(s.disk, mine, stamp)
	}
	merged, err := current.Changed(s.shared, mine)
	if err != nil || merged.Equal(*current) {
		return safefile.Named(s.folder.SharedPath(), err)
	}
	return s.folder.WriteShared(s.disk, merged, stamp)
}

// saveAside writes the work to a copy, the same one each time, and returns a conflict.
func (s *store) saveAside(p project.Project) error {
	if s.rescue == nil || s.rescue.put(p, s.rescue.stamp) != nil {
		rescue, err := s.writeCopy(p.Encode)
		if err != nil {
			return err
		}
		s.rescue = rescue
	}
	return &conflict{s.rescue.path}
}

// writeCopy fills a new file, named like the project with a number.
func (s *store) writeCopy(fill func(io.Writer) error) (*store, error) {
	folder := filepath.Dir(s.path)
	if s.folder != nil {
		folder = s.folder.ConflictsPath()
		_ = os.MkdirAll(folder, 0o777) // the write that follows tells what is wrong
	}
	stem := strings.TrimSuffix(filepath.Base(s.path), project.Extension)

	for number := 2; ; number++ {
		path := filepath.Join(folder, fmt.Sprintf("%s (%d)%s", stem, number, project.Extension))
		if safefile.Exists(path) {
			continue
		}
		stamp, err := s.disk.Replace(path, safefile.Absent, fill)
		if !errors.Is(err, safefile.ErrChanged) {
			return &store{disk: s.disk, path: path, stamp: stamp}, err
		}
	}
}

// overrule settles a conflict for this window: the other version moves to a
// copy, whose path it returns, and the work takes its place.
func (s *store) overrule(p project.Project) (copyPath string, err error) {
	theirs, err := safefile.Read(s.path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", s.save(p)
	}
	if err != nil {
		return "", err
	}
	stamp, err := safefile.StampOf(safefile.InMemory(theirs))
	if err != nil {
		return "", err
	}
	kept, err := s.writeCopy(safefile.Bytes(theirs))
	if err != nil {
		return "", err
	}

	s.stamp = stamp
	s.marks = document.State{}
	if err := s.save(p); err != nil {
		return "", err
	}
	if s.rescue != nil {
		_ = s.disk.Remove(s.rescue.path, s.rescue.stamp) // if it stays, it is only a spare
		s.rescue = nil
	}
	return kept.path, nil
}
