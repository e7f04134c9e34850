package cli

import (
	"bytes"
	"image"
	"os"
	"testing"

	"scribblecut/app/network"
	"scribblecut/internal/fixture"
)

func TestAFolderOfMasksNeedsNoStrokes(t *testing.T) {
	enter(t)
	call(t, 0, "segment images --scribbles strokes --format mask -o masks")
	call(t, 0, "segment images --prior masks -o out")
	expectDisc(t, "out/c.png")
	call(t, 1, "segment images --prior masks -o masks")

	fixture.Check(t, os.Remove("masks/c.png"))
	_, complaint := call(t, 1, "segment images --prior masks -o out")
	expectText(t, complaint, "no prior named c.*")
	call(t, 2, "segment images --prior masks --model auto -o out")
}

func TestAModelCutsOutAloneAndItsProjectNeedsNoModel(t *testing.T) {
	if !network.HasRuntime() {
		t.Skip("make test installs ONNX Runtime")
	}
	enter(t)
	folder, _ := os.Getwd()
	t.Setenv("U2NET_HOME", folder)
	t.Setenv("XDG_DATA_HOME", folder)
	fixture.Write(t, "u2net.onnx", fixture.RedFinder())
	call(t, 0, "segment images/a.png --model auto --format cutout -o cutout.png")
	if out := fixture.ReadPNG(t, "cutout.png").(*image.NRGBA); out.NRGBAAt(50, 40).A != 255 || out.NRGBAAt(100, 40).A != 0 {
		t.Error("the disc is not cut out")
	}

	call(t, 0, "segment "+onePhoto+"--model u2net.onnx -o first.png")
	call(t, 0, "segment "+onePhoto+"--model u2net.onnx --format project -o p.scribblecut")
	fixture.Write(t, "u2net.onnx", []byte("damaged"))
	with, without := callJSON(t, "segment p.scribblecut -o again.png"), callJSON(t, "segment "+onePhoto+"-o plain.png")
	if !bytes.Equal(fixture.Read(t, "first.png"), fixture.Read(t, "again.png")) || with["energy"] == without["energy"] {
		t.Error("the project has lost its prior")
	}
	if _, complaint := call(t, 1, "segment images --model auto -o out"); bytes.Count([]byte(complaint), []byte("\n")) != 1 {
		t.Error(complaint)
	}
}
