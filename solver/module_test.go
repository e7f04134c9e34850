package solver_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"scribblecut/internal/fixture"
)

// The test follows docs/library.md to the letter, so that the page cannot go stale.
func TestAnotherModuleUsesTheSolverAsTheDocsSay(t *testing.T) {
	page := fixture.Read(t, "../docs/library.md")
	block := func(language string) string {
		return string(regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindSubmatch(page)[1])
	}
	checkout, err := filepath.Abs("..")
	fixture.Check(t, err)
	root := t.TempDir()
	fixture.Check(t, os.Symlink(checkout, filepath.Join(root, "scribblecut")))
	source := fixture.Write(t, filepath.Join(root, "example", "main.go"), []byte(block("go")))

	commands := exec.Command("sh", "-ec", block("sh"))
	commands.Dir = filepath.Dir(source)
	output, err := commands.CombinedOutput()
	if err != nil || !strings.HasSuffix(string(output), block("text")) {
		t.Errorf("%v: %s", err, output)
	}
}
