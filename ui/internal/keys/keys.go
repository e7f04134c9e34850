// Package keys names every key once, for the menus, the tooltips and the help.
package keys

import (
	"runtime"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
)

// A Key is a key with its modifiers. The zero value is no key.
type Key struct {
	Name     fyne.KeyName
	Modifier fyne.KeyModifier
}

// control is Ctrl, or Cmd on macOS.
const control = fyne.KeyModifierShortcutDefault

func bare(name fyne.KeyName) Key      { return Key{name, 0} }
func ctrl(name fyne.KeyName) Key      { return Key{name, control} }
func ctrlShift(name fyne.KeyName) Key { return Key{name, control | fyne.KeyModifierShift} }

// The keys for files.
var (
	Open          = ctrl(fyne.KeyO)
	OpenFolder    = ctrlShift(fyne.KeyO)
	PreviousImage = bare(fyne.KeyA)
	NextImage     = bare(fyne.KeyD)
	PreviousPage  = bare(fyne.KeyPageUp)
	NextPage      = bare(fyne.KeyPageDown)
	Save          = ctrl(fyne.KeyS)
	SaveAs        = ctrlShift(fyne.KeyS)
	Export        = ctrl(fyne.KeyE)
	ExportAll     = ctrlShift(fyne.KeyE)
	Quit          = ctrl(fyne.KeyQ)

	// ExportAs has the formats with a key, by name.
	ExportAs = map[string]Key{
		"labels": ctrlShift(fyne.KeyL),
		"mask":   ctrlShift(fyne.KeyM),
		"cutout": ctrlShift(fyne.KeyC),
		"stats":  ctrlShift(fyne.KeyT),
	}
)

// The keys for editing.
var (
	Undo         = ctrl(fyne.KeyZ)
	Redo         = ctrlShift(fyne.KeyZ)
	Copy         = ctrl(fyne.KeyC)
	Paste        = ctrl(fyne.KeyV)
	Clear        = ctrl(fyne.KeyBackspace)
	Brush        = bare(fyne.KeyB)
	Pencil       = bare(fyne.KeyI)
	Lasso        = bare(fyne.KeyL)
	Eraser       = bare(fyne.KeyE)
	Box          = bare(fyne.KeyR)
	Pick         = bare(fyne.KeyT)
	Knife        = bare(fyne.KeyQ)
	Separate     = bare(fyne.KeyZ)
	Table        = bare(fyne.KeyF4)
	Finish       = bare(fyne.KeyReturn)
	DeleteObject = bare(fyne.KeyDelete)
	Relabel      = bare(fyne.KeyJ)
	Unfinished   = bare(fyne.KeyU)
	Narrower     = bare(fyne.KeyLeftBracket)
	Wider        = bare(fyne.KeyRightBracket)

	Recognise     = bare(fyne.KeyK)
	SelectSimilar = bare(fyne.KeyG)
	Swap          = bare(fyne.KeyX)
	AddLabel      = bare(fyne.KeyN)
	Rename        = bare(fyne.KeyF2)
	Recolour      = bare(fyne.KeyF3)
	Hide          = bare(fyne.KeyH)
	Delete        = ctrl(fyne.KeyDelete)
)

// The keys for looking.
var (
	Outline   = bare(fyne.KeyO)
	Peek      = bare(fyne.KeyV)
	Split     = bare(fyne.KeyY)
	LeastSure = ctrl(fyne.KeyU)
	Fit       = ctrl(fyne.Key0)
	ZoomIn    = ctrl(fyne.KeyEqual)
	ZoomOut   = ctrl(fyne.KeyMinus)
	Help      = bare(fyne.KeyF1)
	Search    = ctrl(fyne.KeyP)
	Tab       = bare(fyne.KeyTab)
)

// The keys for the solver. The function keys put the focus on a slider.
var (
	Pause   = bare(fyne.KeyP)
	Step    = bare(fyne.KeyPeriod)
	Restart = ctrl(fyne.KeyR)
	Watch   = bare(fyne.KeyW)
	Slower  = bare(fyne.KeyS)
	Faster  = bare(fyne.KeyF)
	Chart   = bare(fyne.KeyC)
	Method  = bare(fyne.KeyM)
	Race    = ctrl(fyne.KeyJ)
	Compare = ctrl(fyne.KeyK)

	Similar    = bare(fyne.KeyF5)
	Edges      = bare(fyne.KeyF6)
	Smoothness = bare(fyne.KeyF7)
	StepSize   = bare(fyne.KeyF8)
	SpeedUp    = bare(fyne.KeyF9)
)

// Label is the key that paints with a label from 1 to 9.
func Label(id uint8) Key { return bare(fyne.KeyName(strconv.Itoa(int(id)))) }

// Mode is the key that shows a view, counted from 0.
func Mode(index int) Key { return ctrl(fyne.KeyName(strconv.Itoa(index + 1))) }

var plainNames = strings.NewReplacer("Prior", "Page Up", "Next", "Page Down", "BackSpace", "Backspace", "Return", "Enter")

func (k Key) String() string {
	text := plainNames.Replace(string(k.Name))
	if k.Modifier&fyne.KeyModifierShift != 0 {
		text = "Shift+" + text
	}
	switch {
	case k.Modifier&control == 0:
		return text
	case runtime.GOOS == "darwin":
		return "Cmd+" + text
	}
	return "Ctrl+" + text
}

// Tip adds the key to a tooltip's text.
func (k Key) Tip(text string) string {
	if k == (Key{}) {
		return text
	}
	return text + " (" + k.String() + ")"
}
