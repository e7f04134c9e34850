package e2e

import (
	"image"
	"image/color"
	"os/exec"
	"path/filepath"
	"testing"

	"scribblecut/internal/fixture"
)

func TestFinishTwoTouchingObjects(t *testing.T) {
	home, first, second := t.TempDir(), fixture.Disc(70, 90, 35), fixture.Disc(135, 90, 35)
	fixture.Write(t, filepath.Join(home, "dogs.png"), fixture.PNG(fixture.Paint(200, 190, 5, func(x, y int) color.NRGBA {
		return first.On(fixture.Red, second.On(fixture.Blue, fixture.Green)(x, y))(x, y)
	})))

	w := newDisplay(t, 1).open(t, home, "dogs.png", "dogs.png")
	w.locate(200, 190)
	w.drag(left, 55, 90, 85, 90)
	w.drag(right, 135, 90, 135, 170)
	w.do("key Return")
	w.drag(left, 125, 75, 145, 75)
	w.drag(right, 20, 160, 110, 160)
	w.confirm("ctrl+s")

	numbers := filepath.Join(home, "numbers.png")
	fixture.Check(t, exec.Command(program, "segment", w.awaitFile("dogs.scribblecut"), "--format", "instances", "-o", numbers).Run())
	picture := fixture.ReadPNG(t, numbers).(*image.Gray16)
	if picture.Gray16At(70, 110).Y != 1 || picture.Gray16At(150, 90).Y != 2 || picture.Gray16At(10, 10).Y != 0 {
		t.Error(picture.Gray16At(70, 110), picture.Gray16At(150, 90), picture.Gray16At(10, 10))
	}
}
