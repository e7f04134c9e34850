package e2e

import (
	"image"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"scribblecut/internal/fixture"
)

func TestMendOneObjectInAFolderOfAnEarlierRelease(t *testing.T) {
	home := t.TempDir()
	fixture.Check(t, os.CopyFS(home, os.DirFS("../app/workspace/testdata/version2")))
	fixture.Check(t, os.RemoveAll(filepath.Join(home, "recovery")))
	w := newDisplay(t, 1).open(t, home, "cup.jpg (2 of 3)", "photos/scribblecut/cup.jpg.scribblecut")
	w.locate(120, 80)
	w.do("key t %s click 1", w.moveTo(60, 28))
	w.awaitTitle("*cup.jpg (2 of 3)")
	w.settle()
	w.do("key b %s click 3 key Return", w.moveTo(76, 14))
	w.settle()
	w.confirm("ctrl+shift+e")
	w.awaitFile("photos", "export", "stack-page2.png")

	labels := func(path ...string) []uint8 {
		return fixture.ReadPNG(t, filepath.Join(home, filepath.Join(path...))).(*image.Paletted).Pix
	}
	for name, earlier := range map[string]string{"cells": "cells.png", "stack-page2": "stack.tif"} {
		if !slices.Equal(labels("photos", "export", name+".png"), labels("exported", earlier+"-labels.png")) {
			t.Errorf("%s has changed", name)
		}
	}
	before, after := labels("exported", "cup.jpg-labels.png"), labels("photos", "export", "cup.png")
	for i := range before {
		if near := fixture.Disc(76, 14, 30); before[i] != after[i] && !near(i%120, i/120) {
			t.Fatalf("the pixel %d,%d has changed", i%120, i/120)
		}
	}
	if dab := 14*120 + 76; before[dab] != 3 || after[dab] != 2 {
		t.Errorf("the label under the dab was %d, and is %d", before[dab], after[dab])
	}
}
