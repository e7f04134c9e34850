//go:build !windows && !darwin

package native

import (
	"context"
	"os"
	"os/exec"
	"time"

	"github.com/godbus/dbus/v5"
)

// Alert shows an error with whatever the desktop has, and does not wait for it to be read.
func Alert(title, text string) {
	hasX := os.Getenv("DISPLAY") != ""
	if !hasX && os.Getenv("WAYLAND_DISPLAY") == "" {
		return
	}
	start := func(program string, arguments ...string) bool {
		return exec.Command(program, arguments...).Start() == nil
	}
	switch {
	case start("zenity", "--error", "--no-markup", "--width=420", "--title="+title, "--text="+text):
	case start("kdialog", "--title", title, "--error", text):
	case notify(title, text):
	case hasX:
		start("xmessage", "-center", "-xrm", "*message.wrap: word", "-geometry", "560x160", title+": "+text)
	}
}

func notify(title, text string) bool {
	const name, path, patience = "org.freedesktop.Notifications", "/org/freedesktop/Notifications", 2 * time.Second
	const replacesNone, neverExpires = uint32(0), int32(0)
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	bus, err := connect(ctx)
	if err != nil {
		return false
	}
	defer bus.Close()
	actions, hints := []string{}, map[string]dbus.Variant{}
	notifications := bus.Object(name, path)
	call := notifications.CallWithContext(ctx, name+".Notify", 0, "Scribblecut",
		replacesNone, "dialog-error", title, text, actions, hints, neverExpires)
	return call.Err == nil
}
