// Package e2e drives the real window under Xvfb with xdotool.
package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// program is the binary under test. Setting SCRIBBLECUT_PROGRAM tests an installed one.
var program = os.Getenv("SCRIBBLECUT_PROGRAM")

func TestMain(m *testing.M) {
	if runtime.GOOS != "linux" {
		fmt.Println("skipped: the window tests need Linux")
		return
	}
	if program == "" {
		folder, err := os.MkdirTemp("", "e2e")
		if err != nil {
			panic(err)
		}
		defer os.RemoveAll(folder)
		program = filepath.Join(folder, "scribblecut")
		if output, err := exec.Command("go", "build", "-o", program, "..").CombinedOutput(); err != nil {
			panic(string(output))
		}
	}
	m.Run()
}
