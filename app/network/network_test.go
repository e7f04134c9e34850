//go:build cgo

package network

import (
	"context"
	"errors"
	"image"
	"image/color"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"scribblecut/internal/fixture"
)

func modelOf(t *testing.T, name string, content []byte) *Model {
	if !HasRuntime() {
		t.Skip("make test installs ONNX Runtime")
	}
	m := &Model{Path: fixture.Write(t, filepath.Join(t.TempDir(), name), content)}
	t.Cleanup(m.Close)
	return m
}

func TestEachFamilyGetsItsOwnSizeAndScaling(t *testing.T) {
	picture := fixture.Paint(40, 30, 0, func(int, int) color.NRGBA { return color.NRGBA{102, 204, 0, 255} })
	const forISNet, forU2Net = 0.4 - 0.5, (0.5 - 0.485) / 0.229
	for _, c := range []struct {
		name           string
		side, wantSide int
		red            float64
	}{
		{"a.onnx", 320, 320, forU2Net}, {"a.onnx", 700, 700, forISNet}, {"isnet.onnx", 32, 32, forISNet},
		{"u2netp.onnx", 0, 320, forU2Net}, {"a.onnx", 0, 1024, forISNet},
	} {
		belief, err := modelOf(t, c.name, fixture.ONNX(c.side, 10, 0, 0)).Recognise(t.Context(), picture, picture.Rect)
		fixture.Check(t, err)
		want := 255 / (1 + math.Exp(-10*c.red))
		if got := belief.GrayAt(9, 9).Y; belief.Rect.Dx() != c.wantSide || math.Abs(float64(got)-want) > 1 {
			t.Errorf("%+v: %v of %d, want %.0f", c, belief.Rect, got, want)
		}
	}
}

func TestOnlyTheAreaIsLookedAt(t *testing.T) {
	picture := fixture.Paint(300, 200, 0, fixture.Disc(200, 50, 25).On(fixture.Red, fixture.Green))
	m := modelOf(t, "red.onnx", fixture.RedFinder())
	belief, err := m.Recognise(t.Context(), picture, image.Rect(150, 0, 250, 100))
	fixture.Check(t, err)
	for i := range belief.Pix {
		belief.Pix[i] /= 128
	}
	if overlap := fixture.Disc(32, 32, 16).Overlap(belief.Pix, 64, 1); overlap < 0.9 {
		t.Errorf("the IoU is %.2f", overlap)
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := m.Recognise(ended, picture, picture.Rect); !errors.Is(err, context.Canceled) {
		t.Error("a cancelled run ends with ", err)
	}
}

func expectOneLine(t *testing.T, err error, words ...string) {
	t.Helper()
	fixture.Refused(t, err, words...)
	if err != nil && (strings.Contains(err.Error(), "\n") || len(err.Error()) > 350) {
		t.Errorf("%q is not one line", err)
	}
}

func TestAnUnfitModelGivesOneClearLine(t *testing.T) {
	for complaint, content := range map[string][]byte{
		"damaged":                  fixture.RedFinder()[:90],
		"no ONNX model":            {},
		"of the shape [1 4 64 64]": fixture.ONNX(64, 1, 1, 1, 1),
	} {
		expectOneLine(t, modelOf(t, "bad.onnx", content).Load(), "bad.onnx", complaint)
	}
	expectOneLine(t, (&Model{Path: "missing.onnx"}).Load(), "missing.onnx")
}

func TestAnUnfitRuntimeGivesOneClearLine(t *testing.T) {
	const old = `static const char *version(void) { return "1.17.3"; }
		static void *table[] = {0, version};
		void *OrtGetApiBase(void) { return table; }`
	folder := t.TempDir()
	library := filepath.Join(folder, "old.so")
	fixture.Check(t, exec.Command("cc", "-shared", "-fPIC", "-o", library,
		fixture.Write(t, filepath.Join(folder, "old.c"), []byte(old))).Run())
	expectOneLine(t, checkVersion(library, true), "old.so", "1.17.3", "1.23 or later")
	expectOneLine(t, checkVersion(filepath.Join(folder, "old.c"), true), "old.c", "not a working")
	expectOneLine(t, checkVersion("libnothing.so", false), "not installed", "make model")
}

func TestAutoPrefersOursAndThenRembgsBest(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("XDG_DATA_HOME", "")
	t.Setenv("U2NET_HOME", "")
	fixture.Write(t, filepath.Join(home, ".u2net", "u2net_cloth_seg.onnx"), nil)
	if _, err := Find(Auto); !errors.Is(err, ErrNoModel) {
		t.Error("without a general model: ", err)
	}
	for k, better := range []string{
		home + "/.u2net/u2netp.onnx", home + "/.u2net/u2net.onnx", home + "/other/silueta.onnx", Folder() + "/isnet.onnx",
	} {
		if k == 2 {
			t.Setenv("U2NET_HOME", filepath.Dir(better))
		}
		fixture.Write(t, better, nil)
		if got, err := Find(Auto); got != better {
			t.Errorf("it finds %s, want %s; %v", got, better, err)
		}
	}
}
