// Package ui is the window. Everything in it runs on Fyne's goroutine, except
// what is handed to editor.background and the canvas's painter.
package ui

import (
	"context"
	"errors"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"scribblecut/app/cli"
	"scribblecut/assets"
	"scribblecut/internal/guard"
	"scribblecut/internal/safefile"
	_ "scribblecut/ui/internal/locale"
)

// A Program is the metadata that the window runs under.
type Program struct{ ID, Name, Version string }

// Run shows the window until it is closed or ctx ends.
func (p Program) Run(ctx context.Context, launch cli.Launch) error {
	for _, path := range []string{launch.Path, launch.Scribbles} {
		if _, err := os.Stat(path); path != "" && err != nil {
			return safefile.Named(path, err)
		}
	}
	if runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == "" {
		return errors.New("there is no display for the window; without one, use 'scribblecut segment'")
	}
	app.SetMetadata(fyne.AppMetadata{
		ID: p.ID, Name: p.Name, Version: p.Version, Build: 1, Release: true,
		Icon: fyne.NewStaticResource("icon.png", assets.Icon), Migrations: map[string]bool{"fyneDo": true},
	})
	// The toolkit logs harmless things, such as a missing desktop portal, as it starts.
	if file, err := guard.OpenLog(); err == nil {
		defer file.Close()
		log.SetOutput(file)
		_ = debug.SetCrashOutput(file, debug.CrashOptions{}) // stderr gets the trace in any case
	}
	application := app.NewWithID(p.ID)
	e := newEditor(application, launch.Threads, filepath.Join(application.Storage().RootURI().Path(), "recovery"), fyne.Do)
	defer e.shutDown()
	started := false
	application.Lifecycle().SetOnStarted(func() {
		started = true
		log.SetOutput(os.Stderr)
		e.start(launch)
	})
	defer context.AfterFunc(ctx, func() { e.post(application.Quit) })()
	e.window.ShowAndRun()
	if !started {
		return errors.New("the window could not be opened; it needs OpenGL 2.1")
	}
	return nil
}
