package safefile

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"scribblecut/internal/fixture"
)

func TestFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	for _, failure := range []struct {
		want  string
		after func() error
	}{
		{syscall.ENOSPC.Error(), func() error { return syscall.ENOSPC }},
		{"canceled", func() error { cancel(); return nil }},
	} {
		path := fixture.Write(t, filepath.Join(t.TempDir(), "work"), []byte("old"))
		err := Write(ctx, path, func(w io.Writer) error {
			_, _ = w.Write(make([]byte, 1<<20))
			return failure.after()
		})
		fixture.Refused(t, err, path, failure.want)
		if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 || string(fixture.Read(t, path)) != "old" {
			t.Errorf("%s: the folder holds %v", failure.want, entries)
		}
	}
}

func TestUnwritableFolderIsNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "work")
	fixture.Refused(t, Write(t.Context(), path, func(io.Writer) error { return nil }), "cannot write "+path)
}

func TestLinksAreFollowed(t *testing.T) {
	target, link := fixture.Write(t, filepath.Join(t.TempDir(), "target"), []byte("old")), filepath.Join(t.TempDir(), "link")
	fixture.Check(t, os.Symlink(target, link))
	fixture.Refused(t, Spare(link, "", target), "is an input")
	fixture.Check(t, Write(t.Context(), link, func(w io.Writer) error { _, err := io.WriteString(w, "new"); return err }))
	if got := string(fixture.Read(t, target)); got != "new" {
		t.Errorf("the target holds %q", got)
	}
}
