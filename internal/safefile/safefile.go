// Package safefile reads and writes files so that errors name the file, a
// failed write leaves the old content whole, and no source is overwritten.
package safefile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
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

// Extension is a name's last ending, or both if they are those of a gzipped NIfTI file.
func Extension(path string) string {
	const double = ".nii.gz"
	if len(path) >= len(double) && strings.EqualFold(path[len(path)-len(double):], double) {
		return path[len(path)-len(double):]
	}
	return filepath.Ext(path)
}

// Stem is a file's name without its folder and extension.
func Stem(path string) string {
	return strings.TrimSuffix(filepath.Base(path), Extension(path))
}

// IsDir reports whether path is an existing folder.
func IsDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// IsFile reports whether path is an existing file, and no pipe or device.
func IsFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// Exists reports whether there is anything at path.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// A Content is an open file. It can be read in any order, so its head can be
// checked before the rest is paid for.
type Content = *io.SectionReader

// mostPiped bounds what is taken from a pipe or device, which may never end.
const mostPiped = 2 << 30

// Open calls use with a file's content, and names the file in any error.
func Open[T any](path string, use func(Content) (T, error)) (T, error) {
	var nothing T
	file, err := os.Open(path)
	if err != nil {
		return nothing, Named(path, err)
	}
	defer file.Close()

	content, err := contentOf(file)
	if err != nil {
		return nothing, Named(path, err)
	}
	value, err := use(content)
	return value, Named(path, err)
}

func contentOf(file *os.File) (Content, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Mode().IsRegular() {
		return io.NewSectionReader(file, 0, info.Size()), nil
	}
	data, err := io.ReadAll(io.LimitReader(file, mostPiped))
	return InMemory(data), err
}

// InMemory presents bytes as a file's content.
func InMemory(data []byte) Content {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

// Stream reads a content from its start, whatever else has been read of it.
func Stream(content Content) io.Reader { return io.NewSectionReader(content, 0, content.Size()) }

// Head returns the first bytes of a content, or fewer if it is short.
func Head(content Content, length int) []byte {
	head := make([]byte, length)
	n, _ := content.ReadAt(head, 0) // a failure shows again when the rest is read
	return head[:n]
}

// All returns the whole of a content.
func All(content Content) ([]byte, error) {
	const piece = 16 << 20 // most of the time goes into fresh pages, which several threads get sooner
	data := plane.Make[byte](int(content.Size()))
	faults := make([]error, len(data)/piece+1)
	parallel.Each(len(faults), 0, func(k int) {
		part := data[k*piece : min((k+1)*piece, len(data))]
		_, faults[k] = io.ReadFull(io.NewSectionReader(content, int64(k)*piece, int64(len(part))), part)
	})
	return data, cmp.Or(faults...)
}

// Read returns a file's content.
func Read(path string) ([]byte, error) { return Open(path, All) }

// Bytes returns a function that writes data.
func Bytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}
