//go:build !windows && !darwin

package native

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/godbus/dbus/v5"
	"github.com/rymdport/portal"
	"github.com/rymdport/portal/filechooser"
)

// The names in the specification of the desktop portal. Its calls are made here
// because those of package filechooser cannot be cancelled, read a plus sign in
// a name as a space, and panic if the dialog ends without an answer.
const (
	portalName    = "org.freedesktop.portal.Desktop"
	portalPath    = "/org/freedesktop/portal/desktop"
	chooserMember = "org.freedesktop.portal.FileChooser"
	requestMember = "org.freedesktop.portal.Request"

	responseSuccess   = 0
	responseCancelled = 1
	folderVersion     = 3 // the first that can ask for a folder
)

// HasDialogs reports whether there is a portal with a file chooser. The first call may take seconds.
var HasDialogs = sync.OnceValue(func() bool {
	const patience = 3 * time.Second // the bus may have to start the portal
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	bus, err := connect(ctx)
	if err != nil {
		return false
	}
	defer bus.Close()

	var version uint32
	call := bus.Object(portalName, portalPath).CallWithContext(ctx, "org.freedesktop.DBus.Properties.Get", 0, chooserMember, "version")
	return call.Store(&version) == nil && version >= folderVersion
})

// connect joins the session's bus, and never starts one.
func connect(ctx context.Context) (*dbus.Conn, error) {
	bus, err := dbus.SessionBusPrivateNoAutoStartup(dbus.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	err = bus.Auth(nil)
	if err == nil {
		err = bus.Hello()
	}
	if err != nil {
		return nil, errors.Join(err, bus.Close())
	}
	return bus, nil
}

// Choose shows a dialog and waits for its path, which is empty if the user cancelled.
func Choose(ctx context.Context, r Request) (string, error) {
	bus, err := connect(context.WithoutCancel(ctx))
	if err != nil {
		return "", err
	}
	defer bus.Close()

	// The answer can come before the call returns, so listening starts first.
	signals := make(chan *dbus.Signal, 8)
	bus.Signal(signals)
	if err := bus.AddMatchSignal(dbus.WithMatchInterface(requestMember), dbus.WithMatchMember("Response")); err != nil {
		return "", err
	}
	method, parent := ".OpenFile", ""
	if r.Kind == SaveFile {
		method = ".SaveFile"
	}
	if r.Parent != 0 {
		parent = portal.FormatX11WindowHandle(r.Parent)
	}
	var handle dbus.ObjectPath
	call := bus.Object(portalName, portalPath).CallWithContext(ctx, chooserMember+method, 0, parent, r.Title, r.options())
	if err := call.Store(&handle); err != nil {
		return "", err
	}

	for {
		select {
		case <-ctx.Done():
			bus.Object(portalName, handle).Call(requestMember+".Close", dbus.FlagNoReplyExpected)
			return "", ctx.Err()
		case signal := <-signals:
			if signal == nil {
				return "", errors.New("the session's bus has gone")
			}
			if signal.Path == handle {
				return pathIn(signal)
			}
		}
	}
}

func (r Request) options() map[string]dbus.Variant {
	options := map[string]dbus.Variant{
		"handle_token":   dbus.MakeVariant("scribblecut" + rand.Text()),
		"current_folder": dbus.MakeVariant([]byte(r.Folder + "\x00")),
	}
	switch r.Kind {
	case OpenFolder:
		options["directory"] = dbus.MakeVariant(true)
	case SaveFile:
		options["current_name"] = dbus.MakeVariant(strings.ToValidUTF8(r.Name, "_"))
	default:
		options["filters"] = dbus.MakeVariant(filters(r.Extensions))
	}
	return options
}

func filters(extensions []string) []filechooser.Filter {
	known := filechooser.Filter{Name: "Files that Scribblecut reads"}
	for _, extension := range extensions {
		for _, spelling := range []string{extension, strings.ToUpper(extension)} {
			known.Rules = append(known.Rules, filechooser.Rule{Type: filechooser.GlobPattern, Pattern: "*" + spelling})
		}
	}
	return []filechooser.Filter{known, {Name: "All files", Rules: []filechooser.Rule{{Type: filechooser.GlobPattern, Pattern: "*"}}}}
}

func pathIn(signal *dbus.Signal) (string, error) {
	var response uint32
	var results map[string]dbus.Variant
	if err := dbus.Store(signal.Body, &response, &results); err != nil {
		return "", err
	}
	if response == responseCancelled {
		return "", nil
	}
	uris, _ := results["uris"].Value().([]string)
	if response != responseSuccess || len(uris) == 0 {
		return "", errors.New("the portal ended without an answer")
	}
	path, ok := PathOfURI(uris[0])
	if !ok {
		return "", fmt.Errorf("%s is not a local file", uris[0])
	}
	return path, nil
}
