//go:build nogui

package main

import (
	"context"

	"scribblecut/app/cli"
)

func windowOpener(details) func(context.Context, cli.Launch) error { return nil }
