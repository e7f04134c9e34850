package e2e

import (
	"bytes"
	"image"
	"image/png"
	"io"
	"log"
	"net/url"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/xproto"

	"scribblecut/internal/fixture"
)

func (d display) xclip(arguments ...string) *exec.Cmd {
	return exec.Command("xclip", append([]string{"-display", d.name, "-selection", "clipboard"}, arguments...)...)
}

// offer puts data on the clipboard from another program.
func (w *window) offer(kind string, data []byte) {
	owner := w.xclip("-quiet", "-t", kind)
	owner.Stdin = bytes.NewReader(data)
	fixture.Check(w.t, owner.Start())
	w.t.Cleanup(func() {
		_ = owner.Process.Kill()
		_ = owner.Wait()
	})
	w.await("xclip", func() bool {
		targets, _ := w.xclip("-o", "-t", "TARGETS").Output()
		return bytes.Contains(targets, []byte(kind))
	})
}

func TestPasteAnImageAndCopyItsCutout(t *testing.T) {
	ball := fixture.Disc(600, 600, 400) // its grain makes both files too large for one piece
	w := newDisplay(t, 1).open(t, homeWithDisc(t), "coffee.png")
	w.offer("image/png", fixture.PNG(fixture.Paint(1400, 1200, 6, ball.On(fixture.Red, fixture.Green))))
	w.do("mousemove 400 300 key ctrl+v")
	w.awaitTitle("pasted.png")
	w.locate(1400, 1200)
	w.drag(left, 500, 600, 700, 600)
	w.drag(right, 1250, 100, 1250, 1100)
	w.do("key ctrl+c")

	var cutout *image.NRGBA
	w.await("the cut-out", func() bool {
		targets, _ := w.xclip("-o", "-t", "TARGETS").Output()
		if !bytes.Contains(targets, []byte("TIMESTAMP")) { // which xclip does not offer
			return false
		}
		data, _ := w.xclip("-o", "-t", "image/png").Output()
		picture, _ := png.Decode(bytes.NewReader(data))
		cutout, _ = picture.(*image.NRGBA)
		return cutout != nil
	})
	if size := cutout.Rect.Dx(); size < 790 || size > 815 || cutout.NRGBAAt(9, 9).A != 0 || cutout.NRGBAAt(400, 400).A != 255 {
		t.Errorf("it is %d wide, with %v in its corner", size, cutout.NRGBAAt(9, 9))
	}

	w.offer("text/uri-list", []byte("file://"+filepath.Join(w.process.Dir, "disc.png")+"\r\n"))
	w.settle() // or the copy's progress could be taken for the question
	w.do("key ctrl+v")
	w.awaitDialog(true)
	w.do("key Tab key Tab key space") // Discard
	w.awaitTitle("disc.png")
}

func TestADroppedFileOpens(t *testing.T) {
	home := homeWithDisc(t)
	path := fixture.Write(t, filepath.Join(home, "été 1+1.png"), fixture.Read(t, filepath.Join(home, "disc.png")))
	w := newDisplay(t, 1).open(t, home, "coffee.png")
	w.drop(path)
	w.awaitTitle("été 1+1.png")
}

// drop plays a file manager's part in the XDND protocol.
func (w *window) drop(path string) {
	const version = 5
	xgb.Logger = log.New(io.Discard, "", 0)
	x, err := xgb.NewConnDisplay(w.name)
	fixture.Check(w.t, err)
	w.t.Cleanup(x.Close)
	atom := func(name string) xproto.Atom {
		reply, err := xproto.InternAtom(x, false, uint16(len(name)), name).Reply()
		fixture.Check(w.t, err)
		return reply.Atom
	}
	id, _ := w.xdotool("search", "--onlyvisible", "--name", "Scribblecut")
	target, err := strconv.Atoi(strings.TrimSpace(string(id)))
	fixture.Check(w.t, err)
	source, _ := xproto.NewWindowId(x)
	xproto.CreateWindow(x, 0, source, xproto.Setup(x).DefaultScreen(x).Root, 0, 0, 1, 1, 0, xproto.WindowClassInputOnly, 0, 0, nil)
	xproto.SetSelectionOwner(x, source, atom("XdndSelection"), xproto.TimeCurrentTime)

	send := func(name string, fields ...uint32) {
		data := xproto.ClientMessageDataUnionData32New(append([]uint32{uint32(source)}, fields...))
		message := xproto.ClientMessageEvent{Format: 32, Window: xproto.Window(target), Type: atom(name), Data: data}
		xproto.SendEvent(x, false, message.Window, 0, string(message.Bytes()))
	}
	send("XdndEnter", version<<24, uint32(atom("text/uri-list")), 0, 0)
	send("XdndPosition", 0, 300<<16|300, 0, uint32(atom("XdndActionCopy")))
	send("XdndDrop", 0, 0, 0, 0)

	var request xproto.SelectionRequestEvent
	w.await("the request for the file", func() (asked bool) {
		event, _ := x.PollForEvent()
		request, asked = event.(xproto.SelectionRequestEvent)
		return asked
	})
	list := []byte((&url.URL{Scheme: "file", Path: path}).String() + "\r\n")
	xproto.ChangeProperty(x, xproto.PropModeReplace, request.Requestor, request.Property, request.Target, 8, uint32(len(list)), list)
	notice := xproto.SelectionNotifyEvent{
		Time: request.Time, Requestor: request.Requestor, Selection: request.Selection, Target: request.Target, Property: request.Property,
	}
	xproto.SendEvent(x, false, request.Requestor, 0, string(notice.Bytes()))
}
