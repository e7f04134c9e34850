package safefile

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// A Stamp identifies what a file holds. It is a hash, since times can be too
// coarse to tell two saves apart.
type Stamp string

// Absent is the stamp of a file that does not exist.
const Absent Stamp = ""

// ErrChanged means that a file is not as it was when it was read.
var ErrChanged = errors.New("it was changed by another window or program")

// StampOf returns the stamp of a content.
func StampOf(content Content) (Stamp, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, Stream(content))
	return Stamp(hex.EncodeToString(hash.Sum(nil))), err
}

// StampAt returns the stamp of the file at path, or Absent.
func StampAt(path string) (Stamp, error) {
	stamp, err := Open(path, StampOf)
	if errors.Is(err, fs.ErrNotExist) {
		return Absent, nil
	}
	return stamp, err
}

// A Disk changes files that other windows may be changing too. Its writes cannot
// be cancelled, so that a save that has begun is finished. The zero value works.
type Disk struct {
	// Lock is a file that windows hold in turn, from checking a file to replacing it.
	Lock string

	// Intercept, if set, is asked before each change, so that a test can make it fail.
	Intercept func(path string) error
}

// Write is the package's Write, for a file that nobody else changes.
func (d Disk) Write(path string, fill func(io.Writer) error) error {
	return write(context.Background(), path, fill, func(from, to string) error {
		if err := d.intercept(path); err != nil {
			return err
		}
		return rename(from, to)
	})
}

// Replace writes a file that has the expected stamp or is absent, and returns its
// new stamp. Any other file is left alone, with ErrChanged.
func (d Disk) Replace(path string, expected Stamp, fill func(io.Writer) error) (Stamp, error) {
	hash := sha256.New()
	hashing := func(w io.Writer) error { return fill(io.MultiWriter(w, hash)) }
	err := write(context.Background(), path, hashing, func(from, to string) error {
		return d.ifUnchanged(path, expected, func() error { return rename(from, to) })
	})
	if err != nil {
		return expected, err
	}
	return Stamp(hex.EncodeToString(hash.Sum(nil))), nil
}

// Remove deletes a file that has the expected stamp. Any other file is left
// alone, with ErrChanged.
func (d Disk) Remove(path string, expected Stamp) error {
	err := checkWritable(path)
	if err == nil {
		err = d.ifUnchanged(path, expected, func() error { return os.Remove(path) })
	}
	if err == nil || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return fmt.Errorf("cannot remove %w", Named(path, err))
}

// RemoveAll deletes a file, or a folder of files, that nobody else changes.
func (d Disk) RemoveAll(path string) error {
	if err := d.intercept(path); err != nil {
		return err
	}
	// os.RemoveAll needs a call that Wine lacks.
	entries, _ := os.ReadDir(path) // a file has none
	for _, entry := range entries {
		_ = os.Remove(filepath.Join(path, entry.Name())) // if it stays, so does the folder
	}
	err := os.Remove(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func (d Disk) intercept(path string) error {
	if d.Intercept == nil {
		return nil
	}
	return d.Intercept(path)
}

func (d Disk) ifUnchanged(path string, expected Stamp, change func() error) error {
	if err := d.intercept(path); err != nil {
		return err
	}
	unlock := d.lock()
	defer unlock()

	found, err := StampAt(path)
	if err != nil {
		return errors.Unwrap(err) // the caller names the file
	}
	if found != Absent && found != expected {
		return ErrChanged
	}
	return change()
}

// lock goes on without the lock if that cannot be had: a window that hangs, or a
// home folder that cannot be written, must not stop a save.
func (d Disk) lock() (unlock func()) {
	const patience, poll = 10 * time.Second, 5 * time.Millisecond
	if d.Lock == "" || os.MkdirAll(filepath.Dir(d.Lock), 0o700) != nil {
		return func() {}
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()

	lock := flock.New(d.Lock)
	_, _ = lock.TryLockContext(ctx, poll)
	return func() { _ = lock.Close() }
}
