package ui

import (
	"fmt"
	"image"
	"slices"

	"fyne.io/fyne/v2"

	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/app/project"
	"scribblecut/app/view"
	"scribblecut/assets"
)

// An action is a menu item and its key. With neither do nor items it is a separator.
type action struct {
	name     string
	key      fyne.KeyName
	modifier fyne.KeyModifier
	do       func()
	items    []action
}

// control is Ctrl, or Cmd on macOS.
const (
	control      = fyne.KeyModifierShortcutDefault
	controlShift = control | fyne.KeyModifierShift
)

func item(name string, modifier fyne.KeyModifier, key fyne.KeyName, do func()) action {
	return action{name: name, key: key, modifier: modifier, do: do}
}

// actions is the one table behind the menus, the keys and their help.
func (e *editor) actions() []action {
	return []action{
		{name: "File", items: e.fileActions()},
		{name: "Edit", items: []action{
			item("Undo", control, fyne.KeyZ, e.undo),
			item("Redo", controlShift, fyne.KeyZ, e.redo),
			item("Clear strokes and box", control, fyne.KeyBackspace, e.clearMarks),
			item("Remove the box", 0, "", func() { e.edit(func(d *document.Document) { d.Box = image.Rectangle{} }) }),
			{},
			item("Brush", 0, fyne.KeyB, func() { e.tool = brushTool }),
			item("Eraser", 0, fyne.KeyE, func() { e.tool = eraserTool }),
			item("Box", 0, fyne.KeyR, func() { e.tool = boxTool }),
			item("Smaller brush", 0, fyne.KeyLeftBracket, func() { e.setBrush(min(e.brush/1.25, e.brush-1)) }),
			item("Larger brush", 0, fyne.KeyRightBracket, func() { e.setBrush(max(e.brush*1.25, e.brush+1)) }),
		}},
		{name: "Labels", items: e.labelActions()},
		{name: "View", items: e.viewActions()},
		{name: "Solver", items: e.solverActions()},
		{name: "Help", items: []action{
			item("Keys and mouse", 0, fyne.KeyF1, e.showKeys),
			item("About", 0, "", func() { e.showAbout(assets.Credits) }),
		}},
	}
}

func (e *editor) fileActions() []action {
	var recent, samples, formats []action
	for _, path := range e.app.Preferences().StringList(prefRecent) {
		recent = append(recent, item(path, 0, "", func() { e.openAsking(path) }))
	}
	for _, sample := range project.Samples() {
		samples = append(samples, item(sample.Title, 0, "", func() { e.replaceWith(sample.Title, func() (opening, error) { return readSample(sample) }) }))
	}
	keys := map[string]fyne.KeyName{"labels": fyne.KeyL, "mask": fyne.KeyM, "cutout": fyne.KeyC, "stats": fyne.KeyT}
	for _, f := range export.Formats() {
		formats = append(formats, item(f.Title+"…", controlShift, keys[f.Name], func() { e.exportAs(f.Name) }))
	}
	list := []action{
		item("Open…", control, fyne.KeyO, e.askOpen),
		item("Open folder…", controlShift, fyne.KeyO, func() { e.pickFolder(e.lastFolder(), e.openAsking) }),
		{name: "Open recent", items: recent},
		{name: "Open sample", items: samples},
		{},
		item("Previous image", 0, fyne.KeyA, func() { e.moveInFolder(-1) }),
		item("Next image", 0, fyne.KeyD, func() { e.moveInFolder(1) }),
		item("Previous page", 0, fyne.KeyPageUp, func() { e.turnPage(-1) }),
		item("Next page", 0, fyne.KeyPageDown, func() { e.turnPage(1) }),
		{},
		item("Save", control, fyne.KeyS, func() { e.save(nil) }),
		item("Save as…", controlShift, fyne.KeyS, func() { e.saveAs(nil) }),
		item("Export…", control, fyne.KeyE, e.exportInLastFormat),
		{name: "Export as", items: formats},
		item("Export all…", controlShift, fyne.KeyE, e.exportAll),
		item("Import strokes…", 0, "", func() { e.pickFile(e.importScribbles) }),
		item("Export strokes…", 0, "", e.exportScribbles),
		{},
		item("Quit", control, fyne.KeyQ, e.quit),
	}
	return slices.DeleteFunc(list, func(a action) bool { return a.name != "" && a.do == nil && a.items == nil })
}

func (e *editor) labelActions() []action {
	var numbers []action
	for id := uint8(1); id <= 9; id++ {
		numbers = append(numbers, item(fmt.Sprint("Label ", id), 0, fyne.KeyName(fmt.Sprint(id)), func() { e.chooseLabel(id) }))
	}
	return []action{
		{name: "Paint with", items: numbers},
		item("Swap foreground and background", 0, fyne.KeyX, e.swapLabels),
		{},
		item("Add a label", 0, fyne.KeyN, e.addLabel),
		item("Rename…", 0, fyne.KeyF2, e.renameLabel),
		item("Change colour…", 0, "", e.recolourLabel),
		item("Hide or show", 0, fyne.KeyH, func() { e.toggleHidden(e.label) }),
		item("Delete the label", 0, "", e.deleteLabel),
	}
}

func (e *editor) viewActions() []action {
	var list, themes []action
	for k, v := range views {
		list = append(list, item(v.name, control, fyne.KeyName(fmt.Sprint(k+1)), func() { e.chooseView(k) }))
	}
	for _, choice := range []string{themeSystem, themeLight, themeDark} {
		themes = append(themes, item(choice, 0, "", func() {
			e.app.Preferences().SetString(prefTheme, choice)
			e.app.Settings().SetTheme(newTheme(choice))
		}))
	}
	return append(list,
		action{},
		item("Outline only", 0, fyne.KeyO, func() { e.restyle(func(s *view.Style) { s.OutlineOnly = !s.OutlineOnly }) }),
		item("Bare photo (hold)", 0, peekKey, func() { e.restyle(func(s *view.Style) { s.Peek = !s.Peek }) }),
		action{},
		item("Fit", control, fyne.Key0, e.canvas.fit),
		item("Zoom in", control, fyne.KeyEqual, func() { e.canvas.zoom(1.5) }),
		item("Zoom out", control, fyne.KeyMinus, func() { e.canvas.zoom(1 / 1.5) }),
		item("Actual pixels", 0, "", func() { e.canvas.zoom(1 / e.canvas.viewport.Zoom) }),
		action{},
		action{name: "Theme", items: themes},
	)
}

func (e *editor) solverActions() []action {
	pace := func(by int) func() {
		return func() { e.choosePace(min(max(slices.Index(paces, e.controls.Pace)+by, 0), len(paces)-1)) }
	}
	return []action{
		item("Pause or resume", 0, fyne.KeyP, e.togglePause),
		item("One iteration", 0, fyne.KeyPeriod, e.stepOnce),
		item("Restart", control, fyne.KeyR, e.session.Restart),
		item("Slower", 0, fyne.KeyS, pace(1)),
		item("Faster", 0, fyne.KeyF, pace(-1)),
		{},
		item("Convergence chart", 0, fyne.KeyC, e.chart.toggle),
		item("Compare methods…", control, fyne.KeyK, e.compareMethods),
	}
}
