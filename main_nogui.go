//go:build nogui

package main

import "scribblecut/app/cli"

func addWindow(*cli.Program, details) {}
