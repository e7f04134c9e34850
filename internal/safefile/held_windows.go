package safefile

import (
	"errors"

	"golang.org/x/sys/windows"
)

// heldByAnother reports whether a rename failed because a virus scanner, an
// indexer or a sync client has one of the files open for a moment.
func heldByAnother(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) ||
		errors.Is(err, windows.ERROR_LOCK_VIOLATION) ||
		errors.Is(err, windows.ERROR_ACCESS_DENIED)
}
