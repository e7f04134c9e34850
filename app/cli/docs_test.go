package cli

import (
	"image"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"scribblecut/app/network"
	"scribblecut/internal/fixture"
)

// manual returns the text of the README and of each page, by its path.
func manual(t *testing.T) map[string]string {
	root, err := filepath.Abs("../..")
	fixture.Check(t, err)
	paths, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	pages := map[string]string{}
	for _, path := range append(paths, filepath.Join(root, "README.md")) {
		pages[path] = string(fixture.Read(t, path))
	}
	return pages
}

// enterManual makes the files that the manual's commands name.
func enterManual(t *testing.T) {
	samples, _ := filepath.Abs("../../assets/samples")
	series, _ := filepath.Abs("../imageio/testdata/volumes/series")
	enterScans(t)
	scan, scanStrokes := fixture.Read(t, "scans/a.nii"), fixture.Read(t, "strokes/a.nii")
	enter(t)
	photo, strokes := fixture.Read(t, "images/a.png"), fixture.Read(t, "strokes/a.png")
	marks := image.NewGray(image.Rect(0, 0, 40, 30))
	marks.Pix[41], marks.Pix[78] = 1, 2
	for name, content := range map[string][]byte{
		"photo.jpg": photo, "strokes.png": strokes, "slides/a.png": photo, "u2net.onnx": fixture.RedFinder(),
		"scan.nii.gz": scan, "strokes.nii.gz": scanStrokes, "scans/a.nii": scan, "scan-strokes/a.nii": scanStrokes,
		"stack.tif": fixture.Stack(fixture.Ramp(40, 30, 0), fixture.Ramp(40, 30, 9)), "stack-strokes.tif": fixture.Stack(marks, marks),
	} {
		fixture.Write(t, name, content)
	}
	fixture.Check(t, os.CopyFS("assets/samples", os.DirFS(samples)))
	fixture.Check(t, os.CopyFS("dicom", os.DirFS(series)))
	fixture.Check(t, os.CopyFS("photos", os.DirFS("images")))
	call(t, 0, "segment photos --scribbles strokes --format project -o photos/scribblecut")
	call(t, 0, "segment "+onePhoto+"--similar 1 -o first.scribblecut")
	call(t, 0, "segment "+onePhoto+"--format mask --save-problem . -o mask.png")
	fixture.Check(t, os.Rename("costs.npy", "C.npy"))
	fixture.Check(t, os.Rename("weights.npy", "W.npy"))
	folder, _ := os.Getwd()
	t.Setenv("U2NET_HOME", folder)
	t.Setenv("XDG_DATA_HOME", folder)
}

func TestEveryCommandInTheManualRuns(t *testing.T) {
	command, count := regexp.MustCompile(`(?m)^(?:\./)?scribblecut ([^#\n]+)`), 0
	for path, text := range manual(t) {
		if !command.MatchString(text) {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			enterManual(t)
			for _, match := range command.FindAllStringSubmatch(text, -1) {
				if !strings.Contains(match[1], "--model") || network.HasRuntime() {
					call(t, 0, match[1])
					count++
				}
			}
		})
	}
	if count < 20 {
		t.Errorf("only %d commands were run", count)
	}
}

func TestEveryLinkInTheManualLeadsSomewhere(t *testing.T) {
	link, heading := regexp.MustCompile(`\]\(([^)#]*)#?([^)]*)\)`), regexp.MustCompile(`(?m)^#+ (.*)`)
	for path, text := range manual(t) {
		for _, match := range link.FindAllStringSubmatch(text, -1) {
			target := path
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			content, err := os.ReadFile(target)
			isMeant := func(h []string) bool { return strings.ToLower(strings.ReplaceAll(h[1], " ", "-")) == match[2] }
			if err != nil || match[2] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(string(content), -1), isMeant) {
				t.Errorf("%s: %s leads nowhere", filepath.Base(path), match[0])
			}
		}
	}
}
