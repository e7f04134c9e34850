//go:build !windows

package native

import (
	"os"

	"golang.org/x/term"
)

// HasTerminal reports whether the program was started from one.
func HasTerminal() bool {
	return term.IsTerminal(int(os.Stderr.Fd())) || term.IsTerminal(int(os.Stdin.Fd()))
}

// UseTerminal has nothing to do where every program inherits its terminal.
func UseTerminal() {}
