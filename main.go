// Scribblecut segments images from a few painted strokes.
package main

import (
	_ "embed"
	"os"

	"github.com/BurntSushi/toml"

	"scribblecut/app/cli"
	"scribblecut/app/network"
)

// An installed binary never sees the file, so it carries a copy.
//
//go:embed FyneApp.toml
var metadataFile string

type details struct{ ID, Name, Version string }

func main() {
	var metadata struct{ Details details }
	if _, err := toml.Decode(metadataFile, &metadata); err != nil {
		panic(err)
	}
	program := cli.Program{Version: metadata.Details.Version, BeforeNetwork: network.RestartWithHugePages}
	addWindow(&program, metadata.Details)
	program.Stdout, program.Stderr = os.Stdout, os.Stderr
	os.Exit(program.Run(os.Args[1:]))
}
