package ui

import (
	"context"
	"fmt"
	"log"
	"os"
	"runtime/debug"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"scribblecut/app/cli"
	"scribblecut/assets"
	"scribblecut/internal/guard"
	"scribblecut/internal/safefile"
	"scribblecut/ui/internal/cocoa"
	_ "scribblecut/ui/internal/locale"
	"scribblecut/ui/internal/native"
	"scribblecut/ui/internal/startup"
)

// A Program is the metadata that the window runs under.
type Program struct{ ID, Name, Version string }

// Alert shows an error in the system's message box, unless there is a terminal to show it.
func Alert(err error) {
	if !native.HasTerminal() {
		native.Alert("Scribblecut cannot start", err.Error())
	}
}

// UseTerminal makes a program that Windows started without a console print to that of its parent.
func UseTerminal() { native.UseTerminal() }

// Run shows the window until it is closed or ctx ends.
func (p Program) Run(ctx context.Context, launch cli.Launch) error {
	for _, path := range []string{launch.Path, launch.Scribbles.Path(), launch.Priors.Path(), launch.Model} {
		if _, err := os.Stat(path); path != "" && err != nil {
			return safefile.Named(path, err)
		}
	}
	if err := startup.CheckDisplay(); err != nil {
		return err
	}

	// The toolkit logs harmless things, such as a missing desktop portal, as it starts.
	watcher := &startup.Watcher{GiveUp: giveUp}
	if file, err := guard.OpenLog(); err == nil {
		defer file.Close()
		watcher.Log = file
		_ = debug.SetCrashOutput(file, debug.CrashOptions{}) // stderr gets the trace in any case
	}
	log.SetOutput(watcher)

	started := false
	err := guard.Run(func() error {
		p.show(ctx, launch, func() {
			started = true
			log.SetOutput(os.Stderr)
		})
		return nil
	})
	if !started && ctx.Err() == nil {
		return watcher.Explain(err)
	}
	return err
}

// giveUp ends a program whose toolkit has failed to start, and would now hang. Nothing is open yet.
func giveUp(err error) {
	fmt.Fprintln(os.Stderr, "scribblecut:", err)
	Alert(err)
	os.Exit(1)
}

func (p Program) show(ctx context.Context, launch cli.Launch, started func()) {
	app.SetMetadata(fyne.AppMetadata{
		ID: p.ID, Name: p.Name, Version: p.Version, Build: 1, Release: true,
		Icon: fyne.NewStaticResource("icon.png", assets.Icon), Migrations: map[string]bool{"fyneDo": true},
	})
	open := func(path string) { launch.Path = path } // until the window is there
	cocoa.OnOpenFile(func(path string) { open(path) })

	application := app.NewWithID(p.ID)
	w := newWindow(application, launch.Threads, application.Storage().RootURI().Path(), fyne.Do)
	defer w.shutDown()
	application.Lifecycle().SetOnStarted(func() {
		started()
		startup.FitScreen(w.host.Window, w.memory.Float(prefWidth) > 0)
		open = w.openFromOutside
		w.network.Start(launch.Model)
		w.work.Start(launch.Request)
	})
	defer context.AfterFunc(ctx, func() { w.host.Post(application.Quit) })()
	w.host.Window.ShowAndRun()
}
