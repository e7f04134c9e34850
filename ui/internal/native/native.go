// Package native reaches the system's own file dialogs and message boxes.
package native

import (
	"net/url"
	"path/filepath"
	"runtime"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver"
)

// A Kind is what a dialog asks for.
type Kind int

// The kinds.
const (
	OpenFile Kind = iota
	OpenFolder
	SaveFile
)

// A Request describes a file dialog.
type Request struct {
	Kind       Kind
	Title      string
	Folder     string   // where it starts
	Name       string   // suggested, for SaveFile
	Extensions []string // each with its dot
	Parent     uintptr  // the window that it belongs to, or 0
}

// ParentOf returns a window's handle in X11 or Windows, or 0. It must run on Fyne's goroutine.
func ParentOf(window fyne.Window) (handle uintptr) {
	nativeWindow, ok := window.(driver.NativeWindow)
	if !ok {
		return 0
	}
	nativeWindow.RunNative(func(context any) {
		switch system := context.(type) {
		case driver.X11WindowContext:
			handle = system.WindowHandle
		case driver.WindowsWindowContext:
			handle = system.HWND
		}
	})
	return handle
}

// PathOfURI returns the path in a local file URI.
func PathOfURI(text string) (path string, ok bool) {
	uri, err := url.Parse(text)
	if err != nil || uri.Scheme != "file" || uri.Path == "" || uri.Host != "" && uri.Host != "localhost" {
		return "", false
	}
	path = uri.Path
	if runtime.GOOS == "windows" {
		path = strings.TrimPrefix(path, "/") // it stands before the drive
	}
	return filepath.FromSlash(path), true
}
