// Package clipboard exchanges images with other programs, which Fyne's own
// clipboard cannot. Read and Write may wait for those programs, so they must not
// run on Fyne's goroutine.
package clipboard

import "errors"

// A Content is what the clipboard holds. At most one field is set.
type Content struct {
	Image []byte // the content of an image file
	Text  string // may be a path or a file URI, or several on lines of their own
}

// largest bounds what is taken from another program.
const largest = 1 << 30

var errTooLarge = errors.New("what the clipboard holds is too large")
