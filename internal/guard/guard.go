// Package guard turns panics into errors, so that a fault costs one
// operation rather than the user's work.
package guard

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"time"
)

// Run calls do. A panic is written to the crash log and returned as an error.
func Run(do func() error) (err error) {
	defer func() {
		cause := recover()
		if cause != nil {
			summary, _, _ := strings.Cut(fmt.Sprint(cause), "\n")
			err = fmt.Errorf("internal error: %s", summary)
			log, failure := OpenLog()
			if failure == nil {
				defer log.Close()
				fmt.Fprintf(log, "%s %v\n%s\n", time.Now().Format(time.RFC3339), cause, debug.Stack())
				err = fmt.Errorf("%w (details are in %s)", err, log.Name())
			}
		}
	}()
	return do()
}

// OpenLog opens the crash log for appending.
func OpenLog() (*os.File, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return nil, err
	}
	folder := filepath.Join(cache, "scribblecut")
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	return os.OpenFile(filepath.Join(folder, "crash.log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
}
