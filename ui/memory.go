package ui

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"

	"scribblecut/app/studio"
	"scribblecut/app/workspace"
)

// The keys of what is remembered between runs.
const (
	prefWidth     = "width"
	prefHeight    = "height"
	prefTheme     = "theme"
	prefFolder    = "folder"
	prefRecent    = "recent"
	prefChart     = "chart"
	prefFullSpeed = "full-speed"
	prefNoHover   = "no-hover"
)

// memory is the user's habits.
type memory struct {
	fyne.Preferences
	outputFolder string // where the open document's last file went
}

func (m memory) size() fyne.Size {
	const usualWidth, usualHeight = 1024, 640
	return fyne.NewSize(float32(m.FloatWithFallback(prefWidth, usualWidth)), float32(m.FloatWithFallback(prefHeight, usualHeight)))
}

func (m memory) keepSize(size fyne.Size) {
	m.SetFloat(prefWidth, float64(size.Width))
	m.SetFloat(prefHeight, float64(size.Height))
}

func (m memory) pace() studio.Pace {
	if m.Bool(prefFullSpeed) {
		return studio.FullSpeed
	}
	return studio.Watch
}

// keep writes only what has changed, since each write goes to disk.
func (m memory) keep(pace studio.Pace, largeChart, hover bool) {
	for key, value := range map[string]bool{prefFullSpeed: pace == studio.FullSpeed, prefChart: largeChart, prefNoHover: !hover} {
		if m.Bool(key) != value {
			m.SetBool(key, value)
		}
	}
}

// remember puts a path at the top of the recent files.
func (m memory) remember(path string) {
	const mostRecent = 10
	others := slices.DeleteFunc(slices.Clone(m.StringList(prefRecent)), func(other string) bool { return other == path })
	recent := append([]string{path}, others...)
	m.SetStringList(prefRecent, recent[:min(len(recent), mostRecent)])
	m.SetString(prefFolder, filepath.Dir(path))
}

// startFolder is where a file dialog begins.
func (m memory) startFolder(v workspace.View) string {
	home, _ := os.UserHomeDir() // empty means the working folder
	return cmp.Or(m.outputFolder, v.Directory, m.String(prefFolder), home)
}
