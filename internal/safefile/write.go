package safefile

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"
)

const bufferSize = 64 << 10

var errReadOnly = errors.New("the file is read-only; choose another name, or make it writable")

// Write fills a temporary file, syncs it and renames it to path. If fill fails
// or ctx ends, the temporary file is removed and path is untouched.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	return write(ctx, path, fill, rename)
}

// write is Write with the last step, which puts the finished file in place, left to the caller.
func write(ctx context.Context, path string, fill func(io.Writer) error, commit func(from, to string) error) error {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		target = path
	}
	if err := replace(ctx, target, fill, commit); err != nil {
		return fmt.Errorf("cannot write %w", Named(path, err))
	}
	return nil
}

func replace(ctx context.Context, path string, fill func(io.Writer) error, commit func(from, to string) error) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		return stream(ctx, path, fill) // renaming would replace the device or pipe itself
	}
	if err := checkWritable(path); err != nil {
		return err
	}

	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".scribblecut-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary) // gone already after the rename
	defer file.Close()
	if exists {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}

	if err := buffered(ctx, file, fill); err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close(), ctx.Err()); err != nil {
		return err
	}
	if err := commit(temporary, path); err != nil {
		return err
	}
	syncFolder(filepath.Dir(path))
	return nil
}

// checkWritable is needed because renaming and removing ask only the folder's
// permission. The mode bits come first, since root can open anything.
func checkWritable(path string) error {
	const ownerMayWrite = 0o200
	info, err := os.Stat(path)
	if err == nil && info.Mode().Perm()&ownerMayWrite == 0 {
		return errReadOnly
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		return file.Close()
	}
	if errors.Is(err, fs.ErrPermission) && info != nil {
		return errReadOnly
	}
	return nil
}

func syncFolder(path string) {
	folder, err := os.Open(path)
	if err == nil {
		_ = folder.Sync() // not every system can sync a folder
		_ = folder.Close()
	}
}

func rename(from, to string) error {
	return retry(func() error { return os.Rename(from, to) }, heldByAnother, time.Sleep)
}

// retry repeats a step for about two seconds while its error is one that passes.
func retry(step func() error, passing func(error) bool, sleep func(time.Duration)) error {
	const firstPause, lastPause = 2 * time.Millisecond, 1100 * time.Millisecond
	err := step()
	for pause := firstPause; err != nil && passing(err) && pause <= lastPause; pause *= 2 {
		sleep(pause)
		err = step()
	}
	return err
}

func stream(ctx context.Context, path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(buffered(ctx, file, fill), file.Close())
}

func buffered(ctx context.Context, file io.Writer, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(cancellable{ctx, file}, bufferSize)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
