package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"image"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"scribblecut/app/export"
	"scribblecut/internal/fixture"
	"scribblecut/internal/npy"
)

var disc = fixture.Disc(50, 40, 22)

// enter moves to a new folder with two photos in images/ and their strokes in strokes/.
func enter(t *testing.T) {
	t.Chdir(t.TempDir())
	strokes := image.NewGray(image.Rect(0, 0, 120, 80))
	for y := 30; y < 50; y++ {
		strokes.Pix[y*120+50], strokes.Pix[y*120+105] = 1, 2
	}
	for _, name := range []string{"a.png", "c.png"} {
		fixture.Write(t, "images/"+name, fixture.PNG(fixture.Paint(120, 80, 5, disc.On(fixture.Red, fixture.Green))))
		fixture.Write(t, "strokes/"+name, fixture.PNG(strokes))
	}
}

const onePhoto = "images/a.png --scribbles strokes/a.png "

func call(t *testing.T, wantCode int, line string) (stdout, stderr string) {
	t.Helper()
	var out, messages bytes.Buffer
	code := (Program{Version: "9.9", Stdout: &out, Stderr: &messages}).Run(strings.Fields(line))
	if code != wantCode {
		t.Fatalf("%s: exit %d, want %d; %s", line, code, wantCode, &messages)
	}
	return out.String(), messages.String()
}

func callJSON(t *testing.T, line string) (fields map[string]any) {
	t.Helper()
	out, _ := call(t, 0, line+" --json")
	fixture.Check(t, json.Unmarshal([]byte(out), &fields))
	return fields
}

func expectDisc(t *testing.T, path string) {
	t.Helper()
	overlap := disc.Overlap(fixture.ReadPNG(t, path).(*image.Paletted).Pix, 120, 1)
	if overlap < 0.93 {
		t.Errorf("%s has an IoU of %.3f", path, overlap)
	}
}

func expectText(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in %.600q", want, text)
		}
	}
}

func TestSavedProblemSolvesToTheSameEnergy(t *testing.T) {
	enter(t)
	first := callJSON(t, "segment --method rpADMMII "+onePhoto+"-o out.png --save-problem p")
	expectDisc(t, "out.png")
	want := "alpha energy gap height input iterations kernel labels lower_bound method seconds status width"
	got := strings.Join(slices.Sorted(maps.Keys(first)), " ")
	if got != want || first["status"] != "converged" || first["method"] != "rpadmm2" {
		t.Errorf("%v", first)
	}
	for _, method := range methodNames() {
		again := callJSON(t, "solve --costs p/costs.npy --weights p/weights.npy -o u.npy --plain --method "+method)
		ratio := again["energy"].(float64) / first["energy"].(float64)
		if math.Abs(ratio-1) > 1.01e-3 {
			t.Errorf("%s: the energy is %v times that of segment", method, ratio)
		}
	}
	if u, err := npy.Decode(fixture.Read(t, "u.npy")); err != nil || !slices.Equal(u.Shape, []int{2, 80, 120}) || u.Values[40*120+50] < 0.9 {
		t.Error(u.Shape, err)
	}
}

func TestEveryFormatAndAProjectWithoutItsPhoto(t *testing.T) {
	enter(t)
	for _, f := range export.Formats() {
		code := map[string]int{"stl": 1}[f.Name] // it is for volumes
		call(t, code, "segment "+onePhoto+"--alpha 0.7 --format "+f.Name+" -o "+f.Name+f.Extension)
	}
	fixture.Check(t, os.RemoveAll("images"))
	alpha := callJSON(t, "segment project.scribblecut -o again.png")["alpha"]
	if alpha != 0.7 || !bytes.Equal(fixture.Read(t, "again.png"), fixture.Read(t, "labels.png")) {
		t.Errorf("the project gave other labels, with α = %v", alpha)
	}
}

func TestAFolderOfProjectsIsNamedAfterItsImages(t *testing.T) {
	enter(t)
	call(t, 0, "segment "+onePhoto+"--format project -o a.png.scribblecut")
	call(t, 0, "segment . -o out")
	expectDisc(t, "out/a.png")
}

func TestBoxPhasesAndIterationLimit(t *testing.T) {
	enter(t)
	call(t, 0, "segment images/a.png --box 20,10,60,60 -o box.png")
	expectDisc(t, "box.png")
	call(t, 0, "segment images/a.png --means #c83c32,#46825a -o phases.png")
	expectDisc(t, "phases.png")
	got := callJSON(t, "segment "+onePhoto+"-o out.png --tol 0 --max-iter 777")
	if got["iterations"] != 777.0 || got["status"] != "limit" {
		t.Error(got)
	}
	_, messages := call(t, 0, "segment "+onePhoto+"-o out.png --plain --max-iter 2")
	expectText(t, messages, "not converged")
}

func TestOneBadFileDoesNotStopAFolder(t *testing.T) {
	enter(t)
	fixture.Write(t, "images/b.jpg", nil)
	fixture.Write(t, "strokes/b.png", fixture.Read(t, "strokes/a.png"))
	_, messages := call(t, 1, "segment images --scribbles strokes -o out")
	expectText(t, messages, "b.jpg: the file is empty", "1 of 3")
	expectDisc(t, "out/c.png")
	call(t, 1, "segment images --scribbles strokes -o all.json --format coco")
	expectText(t, string(fixture.Read(t, "all.json")), `"a.png"`, `"c.png"`, `"image_id":2`)
}

func TestErrorsSayWhyAndWriteNothing(t *testing.T) {
	enter(t)
	photo := fixture.Read(t, "images/a.png")
	for _, c := range []struct {
		code       int
		line, want string
	}{
		{2, "segment " + onePhoto + "-o out.png --rho 2", "below 2"},
		{2, "segment " + onePhoto + "-o out.png --alpha NaN", "alpha is NaN"},
		{2, "segment " + onePhoto + "-o out.png --method fast", "rpdrq"},
		{2, "segment " + onePhoto + "-o out.png --format pdf", "cutout"},
		{2, "segment " + onePhoto, "-o"},
		{2, "segment images/a.png -o out.png", "--scribbles"},
		{2, "images/a.png", "no window"},
		{1, "segment missing.png --phases 2 -o out.png", "missing.png"},
		{1, "segment images/a.png --box 500,1,5,5 -o out.png", "120×80"},
		{1, "segment " + onePhoto + "-o images/a.png", "is an input"},
		{1, "segment images --scribbles strokes -o images", "is an input"},
		{1, "solve --costs images/a.png -o out.png", "images/a.png: not a .npy"},
	} {
		_, messages := call(t, c.code, c.line)
		expectText(t, messages, c.want)
	}
	if _, err := os.Stat("out.png"); err == nil || !bytes.Equal(photo, fixture.Read(t, "images/a.png")) {
		t.Error("a failed call wrote something")
	}
}

func TestCancelledFolderRunLeavesNoFile(t *testing.T) {
	enter(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	command := Program{Stdout: os.Stdout, Stderr: os.Stderr}.segmentCommand()
	command.SilenceErrors, command.SilenceUsage = true, true
	command.SetArgs(strings.Fields("images --scribbles strokes -o out"))
	fixture.Refused(t, command.ExecuteContext(ctx), "canceled")
	entries, _ := os.ReadDir("out")
	if len(entries) > 0 {
		t.Error(entries)
	}
}

func TestCompare(t *testing.T) {
	enter(t)
	table, _ := call(t, 0, "compare images/a.png --phases 2 --tolerances 1e-3,1e-8 --max-iter 3000 --csv curves.csv --plot curves.svg")
	expectText(t, table, "pADMM-TY", "error 1e-03", "gap 1e-03", " ms)", "1e-08 is below what float32 can resolve")
	expectText(t, string(fixture.Read(t, "curves.csv")), "method,iteration,seconds,gap,error\n", "\nALG1,1,")
	expectText(t, string(fixture.Read(t, "curves.svg")), "<svg", "rPDRQ")
}

func TestVersionAndCompletion(t *testing.T) {
	for line, want := range map[string]string{"--version": "9.9", "completion bash": "complete", "__complete segment --format c": "cutout"} {
		out, _ := call(t, 0, line)
		expectText(t, out, want)
	}
}

func TestAFolderGivesTheSameFilesInTheSameOrderOnAnyThreads(t *testing.T) {
	enter(t)
	for k := range 9 {
		name := fmt.Sprint("more", k, ".png")
		photo := fixture.Paint(120, 80, float64(k), fixture.Disc(50, 40, float64(14+k)).On(fixture.Red, fixture.Green))
		fixture.Write(t, "images/"+name, fixture.PNG(photo)[:len(fixture.PNG(photo))/(1+k%4/3)]) // every fourth is cut short
		fixture.Write(t, "strokes/"+name, fixture.Read(t, "strokes/a.png"))
	}
	_, alone := call(t, 1, "segment images --scribbles strokes --format coco -o alone.json --threads 1")
	_, together := call(t, 1, "segment images --scribbles strokes --format coco -o together.json")
	expectText(t, alone, "2 of 11 files failed")
	if alone != together || !bytes.Equal(fixture.Read(t, "alone.json"), fixture.Read(t, "together.json")) {
		t.Errorf("they differ, and say %q and %q", alone, together)
	}
}
