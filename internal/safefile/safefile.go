// Package safefile reads and writes files so that errors name the file and a
// failed write leaves the old content whole.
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
	"strings"
)

// Named prefixes an error with the file's name, once. It returns nil for nil.
func Named(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	} else if cause, ok := errors.AsType[*os.LinkError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// Read returns a file's content.
func Read(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	return data, Named(path, err)
}

// Stem is a file's name without its folder and extension.
func Stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// IsDir reports whether path is an existing folder.
func IsDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Spare returns an error if writing to path would replace one of the inputs.
func Spare(path string, inputs ...string) error {
	target, missing := os.Stat(path)
	for _, input := range inputs {
		if source, err := os.Stat(input); missing == nil && err == nil && os.SameFile(target, source) {
			return fmt.Errorf("%s: this is an input, and will not be overwritten; choose another name", path)
		}
	}
	return nil
}

// Write fills a temporary file, syncs it and renames it to path. If fill fails
// or ctx ends, the temporary file is removed and path is untouched.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	if err := replace(ctx, target, fill); err != nil {
		return fmt.Errorf("cannot write %w", Named(path, err))
	}
	return nil
}

func replace(ctx context.Context, path string, fill func(io.Writer) error) error {
	old, missing := os.Stat(path)
	if missing == nil && !old.Mode().IsRegular() {
		return stream(ctx, path, fill) // renaming would replace the device or pipe itself
	}
	name := filepath.Join(filepath.Dir(path), fmt.Sprintf(".scribblecut-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(name) // gone already after the rename
	defer file.Close()
	if missing == nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	if err := buffered(ctx, file, fill); err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close(), ctx.Err()); err != nil {
		return err
	}
	if err := os.Rename(name, path); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync() // not every system can sync a folder
		_ = folder.Close()
	}
	return nil
}

func stream(ctx context.Context, path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(buffered(ctx, file, fill), file.Close())
}

func buffered(ctx context.Context, file io.Writer, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(cancellable{ctx, file}, 1<<16)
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
