package safefile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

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
		entries, _ := os.ReadDir(filepath.Dir(path))
		if len(entries) != 1 || string(fixture.Read(t, path)) != "old" {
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
	got := string(fixture.Read(t, target))
	if got != "new" {
		t.Errorf("the target holds %q", got)
	}
}

func TestAReadOnlyFileIsNeitherReplacedNorRemoved(t *testing.T) {
	path := fixture.Write(t, filepath.Join(t.TempDir(), "work"), []byte("old"))
	fixture.Check(t, os.Chmod(path, 0o444))
	stamp, err := StampAt(path)
	fixture.Check(t, err)

	_, err = Disk{}.Replace(path, stamp, Bytes([]byte("new")))
	fixture.Refused(t, err, path, "read-only")
	fixture.Refused(t, Write(t.Context(), path, Bytes([]byte("new"))), path, "read-only")
	fixture.Refused(t, Disk{}.Remove(path, stamp), path, "read-only")
	got := string(fixture.Read(t, path))
	if got != "old" {
		t.Errorf("the file holds %q", got)
	}
}

func TestAChangedFileIsNeitherReplacedNorRemoved(t *testing.T) {
	disk := Disk{Lock: filepath.Join(t.TempDir(), "lock")}
	path := filepath.Join(t.TempDir(), "work")
	first, err := disk.Replace(path, Absent, Bytes([]byte("one")))
	fixture.Check(t, err)
	second, err := disk.Replace(path, first, Bytes([]byte("two")))
	fixture.Check(t, err)

	for _, stale := range []Stamp{Absent, first} {
		_, err := disk.Replace(path, stale, Bytes([]byte("three")))
		if !errors.Is(err, ErrChanged) || !errors.Is(disk.Remove(path, stale), ErrChanged) {
			t.Errorf("with the stamp %q: %v", stale, err)
		}
	}
	fixture.Check(t, disk.Remove(path, second))
	if Exists(path) {
		t.Error("the file stayed")
	}
}

func TestOnlyOneOfManyWritersFromOneStampWins(t *testing.T) {
	disk := Disk{Lock: filepath.Join(t.TempDir(), "lock")}
	path := fixture.Write(t, filepath.Join(t.TempDir(), "work"), make([]byte, 8<<20))
	stamp, err := StampAt(path)
	fixture.Check(t, err)

	var winners atomic.Int32
	var writers sync.WaitGroup
	for k := range byte(8) {
		writers.Go(func() {
			if _, err := disk.Replace(path, stamp, Bytes([]byte{k})); err == nil {
				winners.Add(1)
			}
		})
	}
	writers.Wait()
	if winners.Load() != 1 {
		t.Errorf("%d writers replaced the file", winners.Load())
	}
}

func TestABlockedRenameIsRetriedForAWhile(t *testing.T) {
	blocked := errors.New("in use")
	for _, c := range []struct {
		failure      error
		times, tries int
		want         error
	}{{blocked, 3, 4, nil}, {blocked, 99, 11, blocked}, {syscall.ENOSPC, 3, 1, syscall.ENOSPC}} {
		tries := 0
		step := func() error {
			tries++
			if tries <= c.times {
				return c.failure
			}
			return nil
		}
		err := retry(step, func(err error) bool { return errors.Is(err, blocked) }, func(time.Duration) {})
		if !errors.Is(err, c.want) || tries != c.tries {
			t.Errorf("%+v: %v after %d tries", c, err, tries)
		}
	}
}

func TestSourcesAreKnownByLinkAndByContent(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Write(t, "photos/a.png", []byte("photo"))
	fixture.Write(t, "elsewhere.png", []byte("stored"))
	fixture.Write(t, "result.png", []byte("result"))
	fixture.Check(t, os.Link("photos/a.png", "hard.png"))
	fixture.Check(t, os.Symlink("photos", "alias"))

	var sources Sources
	sources.Add("photos/a.png", "missing.png")
	sources.AddContent(FingerprintOf([]byte("stored")))
	for path, want := range map[string]bool{
		"photos/../photos/a.png": true, "hard.png": true, "alias/a.png": true, "elsewhere.png": true, "result.png": false, "new.png": false,
	} {
		if sources.Has(path) != want {
			t.Errorf("%s is a source: %v", path, !want)
		}
	}
}
