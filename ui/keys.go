package ui

import (
	"runtime"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/view"
)

const peekKey = fyne.KeyV

// menus connects the actions to the menu bar and the keyboard.
type menus struct {
	e         *editor
	stale     bool
	bare      map[fyne.KeyName]func() // Fyne has no shortcuts without a modifier
	questions []question
}

func newMenus(e *editor) *menus {
	m := &menus{e: e, stale: true}
	e.onSync(m.rebuild)
	surface := e.window.Canvas()
	surface.SetOnTypedKey(m.typed)
	surface.AddShortcut(&fyne.ShortcutRedo{}, func(fyne.Shortcut) { m.run(e.redo) })
	if keyboard, ok := surface.(desktop.Canvas); ok {
		keyboard.SetOnKeyDown(func(event *fyne.KeyEvent) { m.hold(event.Name, true) })
		keyboard.SetOnKeyUp(func(event *fyne.KeyEvent) { m.hold(event.Name, false) })
	}
	e.app.Lifecycle().SetOnExitedForeground(func() { // the release goes to another window
		m.hold(fyne.KeySpace, false)
		m.hold(peekKey, false)
	})
	return m
}

func (m *menus) rebuild() {
	if !m.stale {
		return
	}
	m.stale, m.bare = false, map[fyne.KeyName]func(){}
	var bar []*fyne.Menu
	for _, menu := range m.e.actions() {
		bar = append(bar, m.menu(menu))
	}
	m.e.window.SetMainMenu(fyne.NewMainMenu(bar...))
}

func (m *menus) menu(parent action) *fyne.Menu {
	menu := fyne.NewMenu(parent.name)
	for _, a := range parent.items {
		entry := &fyne.MenuItem{Label: a.name, IsSeparator: a.name == "", IsQuit: a.name == "Quit"}
		if a.items != nil {
			entry.ChildMenu = m.menu(a)
		} else if a.do != nil {
			entry.Action = func() { m.run(a.do) }
		}
		switch {
		case a.key == "":
		case a.key == fyne.KeyZ && a.modifier == control:
			entry.Shortcut = &fyne.ShortcutUndo{}
		case a.modifier == 0 && runtime.GOOS == "darwin": // its menus would take the key from text fields
			entry.Label += " (" + string(a.key) + ")"
		default:
			entry.Shortcut = &desktop.CustomShortcut{KeyName: a.key, Modifier: a.modifier}
		}
		if a.modifier == 0 && a.key != "" && a.key != peekKey {
			m.bare[a.key] = a.do
		}
		menu.Items = append(menu.Items, entry)
	}
	return menu
}

// run does an action, unless a dialog is in the way.
func (m *menus) run(do func()) {
	if m.e.window.Canvas().Overlays().Top() == nil {
		m.e.fromUser(do)
	}
}

func (m *menus) typed(event *fyne.KeyEvent) {
	overlays := m.e.window.Canvas().Overlays()
	m.questions = slices.DeleteFunc(m.questions, func(q question) bool { return !slices.Contains(overlays.List(), q.overlay) })
	if last := len(m.questions) - 1; last >= 0 && m.questions[last].overlay == overlays.Top() {
		switch event.Name {
		case fyne.KeyEscape:
			m.questions[last].escape()
		case fyne.KeyReturn, fyne.KeyEnter:
			m.questions[last].enter()
		}
	} else if do := m.bare[event.Name]; do != nil {
		m.run(do)
	}
}

func (m *menus) hold(key fyne.KeyName, down bool) {
	down = down && m.e.window.Canvas().Overlays().Top() == nil
	switch key {
	case fyne.KeySpace:
		m.e.canvas.spaceDown = down
		m.e.canvas.placeRing()
	case peekKey:
		m.e.restyle(func(s *view.Style) { s.Peek = down })
	}
}

func (a action) keyText() string {
	prefix := map[fyne.KeyModifier]string{control: "Ctrl+", controlShift: "Ctrl+Shift+"}[a.modifier]
	if runtime.GOOS == "darwin" {
		prefix = strings.Replace(prefix, "Ctrl", "Cmd", 1)
	}
	return prefix + strings.NewReplacer("Prior", "Page Up", "Next", "Page Down").Replace(string(a.key))
}

func (e *editor) showKeys() {
	lines := [][2]string{
		{"Left drag", "Paint the current label"}, {"Right drag", "Paint background"}, {"Wheel", "Zoom at the pointer"},
		{"Space+drag", "Pan"}, {"Middle drag", "Pan"}, {"1 to 9", "Choose a label"},
	}
	for _, menu := range e.actions() {
		for _, a := range menu.items {
			if a.key != "" {
				lines = append(lines, [2]string{a.keyText(), strings.TrimSuffix(a.name, "…")})
			}
			for _, sub := range a.items {
				if sub.key != "" && sub.modifier != 0 {
					name, _, _ := strings.Cut(strings.ToLower(sub.name), " (")
					lines = append(lines, [2]string{sub.keyText(), a.name + " " + name})
				}
			}
		}
	}
	columns := container.NewHBox()
	for part := range slices.Chunk(lines, (len(lines)+2)/3) {
		var keys, names []string
		for _, line := range part {
			keys, names = append(keys, line[0]), append(names, line[1])
		}
		columns.Add(widget.NewLabelWithStyle(strings.Join(keys, "\n"), fyne.TextAlignTrailing, fyne.TextStyle{Bold: true}))
		columns.Add(widget.NewLabel(strings.Join(names, "\n")))
	}
	e.question("Keys and mouse", columns, answer{text: "Close"})
}

func (e *editor) showAbout(credits string) {
	text := widget.NewRichTextFromMarkdown("Continuous min-cut segmentation with the methods of Sun, Tai and Yuan. MIT licence.\n\n" + credits)
	text.Wrapping = fyne.TextWrapWord
	scroll := container.NewVScroll(text)
	scroll.SetMinSize(fyne.NewSize(dialogWidth+80, 220))
	e.question("Scribblecut "+e.app.Metadata().Version, scroll, answer{text: "Close"})
}
