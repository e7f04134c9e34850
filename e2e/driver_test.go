package e2e

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"scribblecut/internal/fixture"
)

// A display is an X server that the window fills.
type display struct {
	name, framebuffer string
	scale             float64
	environment       []string // more for the program
}

func newDisplay(t *testing.T, scale float64, options ...string) display {
	folder, size := t.TempDir(), fmt.Sprintf("%.0fx%.0fx24", 1024*scale, 640*scale)
	usual := []string{"-displayfd", "1", "-noreset", "-nolisten", "tcp", "-fbdir", folder, "-screen", "0", size}
	server := exec.Command("Xvfb", append(usual, options...)...)
	output, _ := server.StdoutPipe()
	if err := server.Start(); err != nil {
		t.Fatal("make test installs Xvfb and xdotool: ", err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		_ = server.Wait()
	})
	var number string
	_, err := fmt.Fscan(output, &number)
	fixture.Check(t, err)
	return display{name: ":" + number, framebuffer: filepath.Join(folder, "Xvfb_screen0"), scale: scale}
}

// A window is the running program.
type window struct {
	display
	t       *testing.T
	process *exec.Cmd
	output  bytes.Buffer

	origin [2]float64 // of the image on the screen
	zoom   float64
}

// harmlessLines are Wine's own, and Fyne's when it reads its preferences back while it is writing them.
var harmlessLines = regexp.MustCompile(`(?m)^wine: .*\n|^.*Preferences load error:.*\n.*Cause: EOF\n.*\n`)

// start runs the program with home as its working and home folder.
func (d display) start(t *testing.T, home string, args ...string) *window {
	return d.run(t, home, exec.Command(program, args...))
}

func (d display) run(t *testing.T, home string, command *exec.Cmd) *window {
	w := &window{display: d, t: t, process: command}
	command.Dir, command.Stdout, command.Stderr = home, &w.output, &w.output
	command.Env = append([]string{
		"DISPLAY=" + d.name, "HOME=" + home, "LANG=C.UTF-8", "DBUS_SESSION_BUS_ADDRESS=unix:path=" + filepath.Join(home, "no bus"),
		"FYNE_THEME=dark", fmt.Sprint("FYNE_SCALE=", d.scale), "FYNE_DISABLE_DPI_DETECTION=1",
	}, d.environment...)
	command.WaitDelay = time.Second
	fixture.Check(t, command.Start())
	t.Cleanup(func() {
		w.kill()
		if len(harmlessLines.ReplaceAll(w.output.Bytes(), nil)) > 0 {
			t.Error("the program printed: ", w.output.String())
		}
	})
	return w
}

// open also waits for the window's title.
func (d display) open(t *testing.T, home, title string, args ...string) *window {
	w := d.start(t, home, args...)
	w.awaitTitle(title)
	return w
}

func (w *window) kill() {
	_ = w.process.Process.Kill()
	_ = w.process.Wait()
}

func (w *window) awaitExit(want int) {
	w.t.Helper()
	_ = w.process.Wait()
	if code := w.process.ProcessState.ExitCode(); code != want {
		w.t.Errorf("it exited with %d", code)
	}
}

func (w *window) xdotool(args ...string) ([]byte, error) {
	command := exec.Command("xdotool", args...)
	command.Env = []string{"DISPLAY=" + w.name, "LANG=C.UTF-8"}
	return command.Output()
}

// do runs a chain of xdotool commands.
func (w *window) do(format string, args ...any) {
	w.t.Helper()
	_, err := w.xdotool(strings.Fields(fmt.Sprintf(format, args...))...)
	fixture.Check(w.t, err)
}

func (w *window) await(what string, done func() bool) {
	w.t.Helper()
	for deadline := time.Now().Add(90 * time.Second); !done(); time.Sleep(40 * time.Millisecond) {
		if time.Now().After(deadline) {
			picture := fixture.Write(w.t, filepath.Join(os.TempDir(), "scribblecut-e2e.png"), fixture.PNG(w.screen()))
			w.t.Fatalf("waited in vain for %s; the screen is in %s", what, picture)
		}
	}
}

func (w *window) awaitTitle(title string) {
	w.t.Helper()
	w.await("the title "+title, func() bool {
		name, _ := w.xdotool("search", "--onlyvisible", "--name", "Scribblecut", "getwindowname")
		return string(name) == title+" - Scribblecut\n"
	})
}

func (w *window) awaitFile(parts ...string) string {
	w.t.Helper()
	path := filepath.Join(append([]string{w.process.Dir}, parts...)...)
	w.await(path, func() bool {
		_, err := os.Stat(path)
		return err == nil
	})
	return path
}

// rawScreen reads the server's framebuffer, which is an XWD file with blue first.
func (w *window) rawScreen() *image.RGBA {
	data := fixture.Read(w.t, w.framebuffer)
	header := func(field int) int { return int(binary.BigEndian.Uint32(data[4*field:])) }
	return &image.RGBA{Pix: data[header(0)+12*header(19):], Stride: header(12), Rect: image.Rect(0, 0, header(4), header(5))}
}

func (w *window) screen() *image.RGBA {
	picture := w.rawScreen()
	for i := 0; i+3 < len(picture.Pix); i += 4 {
		picture.Pix[i], picture.Pix[i+2], picture.Pix[i+3] = picture.Pix[i+2], picture.Pix[i], 255
	}
	return picture
}

// find returns the bounds of the screen's patches of one colour.
func (w *window) find(c color.RGBA) (bounds image.Rectangle) {
	const run = 8
	screen := w.screen()
	pattern := bytes.Repeat([]byte{c.R, c.G, c.B, c.A}, run)
	for y := range screen.Rect.Dy() {
		row := screen.Pix[y*screen.Stride:][:screen.Stride]
		first := bytes.Index(row, pattern)
		if first >= 0 {
			bounds = bounds.Union(image.Rect(first/4, y, bytes.LastIndex(row, pattern)/4+run, y+1))
		}
	}
	return bounds
}

// Colours of the dark theme.
var (
	surround  = color.RGBA{0x12, 0x14, 0x17, 255}
	dialog    = color.RGBA{0x27, 0x2b, 0x31, 255}
	primary   = color.RGBA{0x1f, 0x87, 0xc9, 255}
	selection = color.RGBA{0x2e, 0x54, 0x70, 255} // of text in a field
)

// locate finds a fitted image from the bars on both sides of it.
func (w *window) locate(width, height float64) {
	w.t.Helper()
	var canvas image.Rectangle
	w.await("the canvas", func() bool {
		// A frame can be read while it is half drawn.
		before := canvas
		canvas = w.find(surround)
		return canvas == before && float64(canvas.Dx()) > 600*w.scale && float64(canvas.Dy()) > 450*w.scale
	})
	across, down := float64(canvas.Dx()), float64(canvas.Dy())
	w.zoom = min(across/width, down/height)
	w.origin = [2]float64{float64(canvas.Min.X) + (across-w.zoom*width)/2, float64(canvas.Min.Y) + (down-w.zoom*height)/2}
}

func (w *window) awaitDialog(shown bool) {
	w.t.Helper()
	w.await(fmt.Sprint("a dialog to be shown: ", shown), func() bool { return w.find(dialog).Dy() > 80 == shown })
}

// settle waits until no dialog is shown and the screen has stopped changing.
func (w *window) settle() {
	w.t.Helper()
	const looks = 5
	var last []byte
	same := 0
	w.await("a still screen", func() bool {
		now := w.rawScreen().Pix
		same++
		if !bytes.Equal(now, last) || w.find(dialog).Dy() > 80 {
			same = 0
		}
		last = now
		return same == looks
	})
}

// awaitQuestion waits for a dialog that is lower than any form.
func (w *window) awaitQuestion() {
	w.t.Helper()
	w.await("a question", func() bool {
		height := w.find(dialog).Dy()
		return height > 80 && height < 150
	})
}

// at returns the screen position of an image pixel's centre.
func (w *window) at(x, y int) (int, int) {
	return int(w.origin[0] + (float64(x)+0.5)*w.zoom), int(w.origin[1] + (float64(y)+0.5)*w.zoom)
}

func (w *window) moveTo(x, y int) string {
	x, y = w.at(x, y)
	return fmt.Sprint("mousemove ", x, " ", y)
}

const left, right = 1, 3

func (w *window) drag(button, x0, y0, x1, y1 int) {
	w.t.Helper()
	w.do("%s mousedown %d %s %s mouseup %d", w.moveTo(x0, y0), button, w.moveTo((x0+x1)/2, (y0+y1)/2), w.moveTo(x1, y1), button)
}

// confirm opens a dialog with a key and accepts what it offers.
func (w *window) confirm(key string) {
	w.t.Helper()
	w.do("key %s", key)
	w.awaitDialog(true)
	w.do("key Return")
}

// selectEverythingSimilar clicks that button in the side panel.
func (w *window) selectEverythingSimilar() { w.do("mousemove 905 187 click 1") }
