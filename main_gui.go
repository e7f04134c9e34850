//go:build !nogui

package main

import (
	"scribblecut/app/cli"
	"scribblecut/ui"
)

func addWindow(program *cli.Program, d details) {
	ui.UseTerminal()
	program.OpenWindow = ui.Program{ID: d.ID, Name: d.Name, Version: d.Version}.Run
	program.Alert = ui.Alert
}
