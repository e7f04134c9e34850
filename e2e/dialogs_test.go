package e2e

import (
	"bytes"
	"fmt"
	"net/url"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/godbus/dbus/v5"
	"github.com/godbus/dbus/v5/prop"

	"scribblecut/internal/fixture"
)

// A portal stands in for the desktop's file chooser, on a bus of its own.
type portal struct {
	bus     *dbus.Conn
	address string
	answers chan string // paths, or broken
	asked   chan string
}

const broken = "broken"

const busSettings = `<busconfig><type>session</type><listen>unix:dir=%s</listen><policy context="default">
<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`

func newPortal(t *testing.T) *portal {
	const path, chooser = "/org/freedesktop/portal/desktop", "org.freedesktop.portal.FileChooser"
	folder := t.TempDir()
	settings := fixture.Write(t, filepath.Join(folder, "bus.conf"), fmt.Appendf(nil, busSettings, folder))
	daemon := exec.Command("dbus-daemon", "--config-file", settings, "--nofork", "--print-address")
	output, _ := daemon.StdoutPipe()
	fixture.Check(t, daemon.Start())
	t.Cleanup(func() {
		_ = daemon.Process.Kill()
		_ = daemon.Wait()
	})

	p := &portal{answers: make(chan string, 1), asked: make(chan string, 9)}
	_, err := fmt.Fscan(output, &p.address)
	fixture.Check(t, err)
	p.bus, err = dbus.Connect(p.address)
	fixture.Check(t, err)
	fixture.Check(t, p.bus.Export(p, path, chooser))
	_, err = prop.Export(p.bus, path, prop.Map{chooser: {"version": {Value: uint32(4)}}})
	fixture.Check(t, err)
	_, err = p.bus.RequestName("org.freedesktop.portal.Desktop", 0)
	fixture.Check(t, err)
	return p
}

func (p *portal) OpenFile(parent, _ string, options map[string]dbus.Variant) (dbus.ObjectPath, *dbus.Error) {
	return p.respond(fmt.Sprint("open for ", parent[:3], ", folder ", options["directory"].Value()))
}

func (p *portal) SaveFile(_, _ string, options map[string]dbus.Variant) (dbus.ObjectPath, *dbus.Error) {
	return p.respond(fmt.Sprint("save ", options["current_name"].Value()))
}

func (p *portal) respond(request string) (dbus.ObjectPath, *dbus.Error) {
	const handle = "/org/freedesktop/portal/desktop/request/test"
	answer := <-p.answers
	p.asked <- request
	results := map[string]dbus.Variant{"uris": dbus.MakeVariant([]string{(&url.URL{Scheme: "file", Path: answer}).String()})}
	_ = p.bus.Emit(handle, "org.freedesktop.portal.Request.Response", map[string]uint32{broken: 2}[answer], results)
	return handle, nil
}

func (w *window) choose(p *portal, key, answer, wantRequest string) {
	w.t.Helper()
	w.awaitDialog(false)
	p.answers <- answer
	w.do("key %s", key)
	w.await("the portal to be asked", func() bool { return len(p.asked) > 0 })
	if request := <-p.asked; request != wantRequest {
		w.t.Errorf("the portal was asked to %s, want %s", request, wantRequest)
	}
}

func (w *window) typeAndConfirm(text string) {
	w.t.Helper()
	_, err := w.xdotool("type", text)
	fixture.Check(w.t, err)
	w.do("key Return")
}

func TestTheDesktopsOwnDialogsAreUsedUntilTheyFail(t *testing.T) {
	d, home, p := newDisplay(t, 1), homeWithDisc(t), newPortal(t)
	d.environment = []string{"DBUS_SESSION_BUS_ADDRESS=" + p.address}
	w := d.open(t, home, "coffee.png")
	w.do("mousemove 400 300")
	w.choose(p, "ctrl+o", filepath.Join(home, "disc.png"), "open for x11, folder <nil>")
	w.awaitTitle("disc.png")
	w.choose(p, "ctrl+s", filepath.Join(home, "é 1+1"), "save disc.scribblecut")
	w.awaitTitle("é 1+1.scribblecut")
	w.choose(p, "ctrl+shift+o", home, "open for x11, folder true")
	w.awaitTitle("disc.png (1 of 1)")

	w.choose(p, "ctrl+o", broken, "open for x11, folder <nil>")
	w.await("the form", func() bool { return w.find(selection).Dx() > 50 })
	w.typeAndConfirm(fixture.Write(t, filepath.Join(home, "other.png"), fixture.Read(t, filepath.Join(home, "disc.png"))))
	w.awaitTitle("other.png")
}

func TestWithoutAPortalAPathIsTypedOrPastedAndNoFileIsEmptied(t *testing.T) {
	home := homeWithDisc(t)
	old := fixture.Write(t, filepath.Join(home, "old.scribblecut"), []byte("precious"))
	w := newDisplay(t, 1).open(t, home, "coffee.png")
	w.offer("UTF8_STRING", []byte(`"~/disc.png"`))
	w.do("mousemove 400 300 key ctrl+o")
	w.awaitDialog(true)
	w.do("key ctrl+v key Return")
	w.awaitTitle("disc.png")
	w.awaitDialog(false)

	w.do("key ctrl+s")
	w.awaitDialog(true)
	w.typeAndConfirm("old")
	w.awaitQuestion()
	w.do("key Escape")
	w.awaitDialog(false)
	if content := fixture.Read(t, old); !bytes.Equal(content, []byte("precious")) {
		t.Errorf("the file holds %.20q", content)
	}
}
