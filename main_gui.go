//go:build !nogui

package main

import (
	"context"

	"scribblecut/app/cli"
	"scribblecut/ui"
)

func windowOpener(d details) func(context.Context, cli.Launch) error {
	return ui.Program{ID: d.ID, Name: d.Name, Version: d.Version}.Run
}
