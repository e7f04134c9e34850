package workspace

import (
	"context"
	"errors"
	"image"
	"path/filepath"
	"slices"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/internal/fixture"
)

// An eye believes in the left half of whatever it is shown.
type eye struct {
	asked []image.Rectangle
	err   error
}

func (e *eye) Recognise(ctx context.Context, _ *image.NRGBA, area image.Rectangle) (*image.Gray, error) {
	if ctx.Err() == nil {
		e.asked = append(e.asked, area)
	}
	return &image.Gray{Pix: []uint8{255, 0}, Stride: 2, Rect: image.Rect(0, 0, 2, 1)}, errors.Join(e.err, ctx.Err())
}

func seeing(t *testing.T, home, path string) (*rig, *eye) {
	r, e := newRig(t, home), new(eye)
	t.Cleanup(r.Close)
	r.UseRecogniser(e)
	r.Start(input.Request{Path: path})
	return r, e
}

func TestAProposalIsNoWorkUntilItIsAccepted(t *testing.T) {
	folder, home := newFolder(t)
	r, e := seeing(t, home, folder.Path)
	if v := r.finish().View(); v.Recognised == nil || v.Dirty || v.CanUndo || len(e.asked) != 2 {
		t.Fatalf("after %d runs, one of them ahead: %+v", len(e.asked), v)
	}
	r.Move(1)
	r.hands[1].work()
	r.hands[1].report()
	if r.View().Recognised == nil {
		t.Error("the next image has to wait")
	}
	r.Save()
	r.move(-1)
	if finished := r.View().Folder.Finished; !slices.Equal(finished, []bool{false, true, false}) {
		t.Error("finished are ", finished)
	}
}

func TestPaintingDoesNotWaitAndUndoKeepsWhatWasSeen(t *testing.T) {
	folder, home := newFolder(t)
	r, e := seeing(t, home, folder.ImagePath("a.png"))
	r.hands[1].work()
	r.hands[1].report()
	r.StretchBox(image.Rect(2, 2, 8, 8))
	r.EndStroke()
	if v := r.View(); !v.Looking || v.Box.Empty() {
		t.Fatalf("%+v", v)
	}
	if seen := r.finish().View().Recognised; seen.CloseUp == nil || seen.Area != image.Rect(2, 2, 8, 8) {
		t.Fatalf("%+v", seen)
	}

	r.Undo()
	if v := r.finish().View(); v.Recognised == nil || v.Recognised.CloseUp != nil || !v.Box.Empty() || v.Dirty {
		t.Errorf("after undo: %+v", v)
	}
	r.Redo()
	if r.finish().View().Recognised.CloseUp == nil || len(e.asked) != 2 {
		t.Error("the network has looked at ", e.asked)
	}
}

func TestAProjectKeepsItsBeliefsAndOneWithoutGetsNone(t *testing.T) {
	folder, home := newFolder(t)
	with, without := filepath.Join(t.TempDir(), "with.scribblecut"), filepath.Join(t.TempDir(), "without.scribblecut")
	r, _ := seeing(t, home, folder.ImagePath("a.png"))
	r.finish().StretchBox(image.Rect(2, 2, 8, 8))
	r.EndStroke()
	r.finish().saveAs(with)
	want := r.View().Recognised
	r.UseRecogniser(nil)
	r.saveAs(without)

	got := start(t, home, with).View()
	if got.Recognised == nil || !slices.Equal(got.Recognised.CloseUp.Pix, want.CloseUp.Pix) ||
		got.Recognised.Area != want.Area || !got.Recognising {
		t.Errorf("without a model it opens as %+v", got)
	}
	for _, path := range []string{with, without} {
		again, e := seeing(t, home, path)
		if again.finish().View().Dirty || len(e.asked) > 0 {
			t.Errorf("%s was changed by being opened", path)
		}
	}
}

func TestAFaultyModelIsToldOnceAndLosesNothing(t *testing.T) {
	folder, home := newFolder(t)
	r, e := seeing(t, home, folder.Path)
	e.err = errors.New("bad.onnx: it is damaged")
	r.hands[1].work()
	r.hands[1].report()
	r.dab(1, 1, 1)
	fixture.Refused(t, stringError(r.asks("Objects cannot be recognised").Text), "bad.onnx")
	r.answer("Objects cannot be recognised", "OK")
	r.move(1)
	expectDabs(t, stored(t, folder.ProjectPath("a.png")), "1 1,1 Foreground")
	if v := r.View(); v.Question != nil || v.Recognising {
		t.Errorf("%+v", v)
	}
}

func TestAnImportedPriorIsWorkThatUndoesSavesAndRecovers(t *testing.T) {
	folder, home := newFolder(t)
	labels := image.NewGray(image.Rect(0, 0, 8, 7))
	labels.Pix[20] = 5
	r := start(t, home, folder.Path)
	r.Import(Imports()[1], fixture.Write(t, filepath.Join(t.TempDir(), "labels.png"), fixture.PNG(labels)))
	r.finish().DeleteLabel(5)
	if left := r.View().Prior.Labels(); !slices.Equal(left, []uint8{document.Background}) {
		t.Error("after deleting its label it has ", left)
	}
	r.Undo()
	r.finish().crash(0)

	r = start(t, home, folder.Path)
	r.answer("Recover your strokes?", "Recover")
	r.move(1)
	if got := stored(t, folder.ProjectPath("a.png")); got.Prior == nil || got.Prior.Map.Pix[20] != 5 || !got.Labels.Has(5) {
		t.Errorf("%+v", got)
	}
}
