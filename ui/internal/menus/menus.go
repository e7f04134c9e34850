// Package menus turns one table of actions into the menu bar, the keys and their help.
package menus

import (
	"runtime"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/keys"
)

// An Action is a menu item and its key. With neither Do nor Items it is a separator.
type Action struct {
	Name  string
	Key   keys.Key
	Do    func()
	Items []Action
	Job   Job

	// Hold, if set, takes the key's press and release in place of Do.
	Hold func(down bool)
}

// Item returns an action with a key.
func Item(name string, key keys.Key, do func()) Action { return Action{Name: name, Key: key, Do: do} }

// Plain returns an action without a key.
func Plain(name string, do func()) Action { return Action{Name: name, Do: do} }

// Menu returns an action that lists others.
func Menu(name string, items ...Action) Action { return Action{Name: name, Items: items} }

// A Bar connects the actions to the window.
type Bar struct {
	Applies func(Job) bool // to what is open

	host    *dialogs.Host
	actions []Action
	bare    map[fyne.KeyName]func() // Fyne has no shortcuts without a modifier
	held    map[fyne.KeyName]func(down bool)
}

// New takes over the window's keyboard. Space goes to a function of its own.
func New(host *dialogs.Host, space func(down bool)) *Bar {
	b := &Bar{host: host, held: map[fyne.KeyName]func(bool){fyne.KeySpace: space}}
	surface := host.Window.Canvas()
	surface.SetOnTypedKey(b.TypedKey)
	if keyboard, ok := surface.(desktop.Canvas); ok {
		keyboard.SetOnKeyDown(func(event *fyne.KeyEvent) { b.hold(event.Name, true) })
		keyboard.SetOnKeyUp(func(event *fyne.KeyEvent) { b.hold(event.Name, false) })
	}
	return b
}

// Set replaces the actions.
func (b *Bar) Set(actions []Action) {
	b.actions = actions
	b.bare = map[fyne.KeyName]func(){}
	var bar []*fyne.Menu
	for _, a := range actions {
		bar = append(bar, b.menu(a))
	}
	b.host.Window.SetMainMenu(fyne.NewMainMenu(bar...))
}

func (b *Bar) menu(parent Action) *fyne.Menu {
	menu := fyne.NewMenu(parent.Name)
	for _, a := range parent.Items {
		item := &fyne.MenuItem{Label: a.Name, IsSeparator: a.Name == "", IsQuit: a.Key == keys.Quit}
		switch {
		case a.Items != nil:
			item.ChildMenu = b.menu(a)
		case a.Do != nil:
			item.Action = func() { b.run(a.Do) }
		case a.Name != "":
			continue // a submenu with nothing in it
		}
		if a.Key != (keys.Key{}) {
			b.bind(item, a)
		}
		menu.Items = append(menu.Items, item)
	}
	return menu
}

// standardShortcuts are the keys that Fyne reports by meaning. Text fields need them too.
var standardShortcuts = map[keys.Key]fyne.Shortcut{
	keys.Undo:  &fyne.ShortcutUndo{},
	keys.Copy:  &fyne.ShortcutCopy{},
	keys.Paste: &fyne.ShortcutPaste{},
}

func (b *Bar) bind(item *fyne.MenuItem, a Action) {
	standard, isStandard := standardShortcuts[a.Key]
	switch {
	case isStandard:
		item.Shortcut = standard
		item.Action = func() { b.runOrPassOn(a.Do, standard) }
	case a.Key.Modifier == 0 && runtime.GOOS == "darwin": // its menus would take the key from text fields
		item.Label = a.Key.Tip(item.Label)
	default:
		item.Shortcut = &desktop.CustomShortcut{KeyName: a.Key.Name, Modifier: a.Key.Modifier}
	}

	switch {
	case a.Hold != nil:
		b.held[a.Key.Name] = a.Hold
	case a.Key == keys.Redo:
		b.host.Window.Canvas().AddShortcut(&fyne.ShortcutRedo{}, func(fyne.Shortcut) { b.run(a.Do) })
	case a.Key.Modifier == 0:
		b.bare[a.Key.Name] = a.Do
	}
}

// run does an action, unless a dialog is in the way.
func (b *Bar) run(do func()) {
	if !b.host.Covered() {
		b.host.FromUser(do)
	}
}

// runOrPassOn lets a dialog's text field have a shortcut, since the menu bar gets it first.
func (b *Bar) runOrPassOn(do func(), shortcut fyne.Shortcut) {
	field, typing := b.host.Window.Canvas().Focused().(fyne.Shortcutable)
	if !typing {
		b.run(do)
		return
	}
	clipboard := fyne.CurrentApp().Clipboard()
	switch shortcut.(type) {
	case *fyne.ShortcutCopy:
		shortcut = &fyne.ShortcutCopy{Clipboard: clipboard}
	case *fyne.ShortcutPaste:
		shortcut = &fyne.ShortcutPaste{Clipboard: clipboard}
	}
	field.TypedShortcut(shortcut)
}

// TypedKey takes a key that no control wants.
func (b *Bar) TypedKey(event *fyne.KeyEvent) {
	do, bound := b.bare[event.Name]
	switch {
	case b.host.Covered():
		b.host.TypedKey(event)
	case bound:
		b.host.FromUser(do)
	}
}

func (b *Bar) hold(key fyne.KeyName, down bool) {
	hold, bound := b.held[key]
	if bound {
		b.host.FromUser(func() { hold(down && !b.host.Covered()) })
	}
}

// ReleaseKeys is for when the window loses the focus, and a release would go elsewhere.
func (b *Bar) ReleaseKeys() {
	for key := range b.held {
		b.hold(key, false)
	}
}
