//go:build windows || darwin

package native

import (
	"context"
	"errors"
	"runtime"
	"strings"

	"github.com/sqweek/dialog"

	"scribblecut/internal/guard"
)

// HasDialogs reports whether the system has file dialogs.
func HasDialogs() bool { return true }

// Choose shows a dialog and waits for its path, which is empty if the user
// cancelled. Ending ctx stops the wait; only the user can close the dialog.
func Choose(ctx context.Context, r Request) (string, error) {
	var path string
	done := make(chan error, 1)
	go func() {
		runtime.LockOSThread() // the dialog's messages go to the thread that opened it
		done <- guard.Run(func() (err error) {
			path, err = show(r)
			return err
		})
	}()

	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case err := <-done:
		if errors.Is(err, dialog.ErrCancelled) {
			return "", nil
		}
		return path, err
	}
}

func show(r Request) (string, error) {
	defer prepareThread()()
	if r.Kind == OpenFolder {
		return dialog.Directory().Title(r.Title).SetStartDir(r.Folder).Browse()
	}
	var extensions []string
	for _, extension := range r.Extensions {
		extensions = append(extensions, strings.TrimPrefix(extension, "."))
	}
	builder := dialog.File().Title(r.Title).SetStartDir(r.Folder)
	if r.Kind == SaveFile {
		return builder.Filter(strings.Join(r.Extensions, " "), extensions...).SetStartFile(r.Name).Save()
	}
	return builder.Filter("Files that Scribblecut reads", extensions...).Filter("All files", "*").Load()
}
