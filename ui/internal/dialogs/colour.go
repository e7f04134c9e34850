package dialogs

import (
	"image/color"

	"fyne.io/fyne/v2/dialog"

	"scribblecut/app/document"
)

// AskColour asks for an opaque colour.
func (h *Host) AskColour(title string, now document.Colour, then func(document.Colour)) {
	h.BeforeShow()
	picker := dialog.NewColorPicker(title, "", func(c color.Color) {
		chosen := color.NRGBAModel.Convert(c).(color.NRGBA)
		chosen.A = 255
		h.FromUser(func() { then(document.Colour(chosen)) })
	}, h.Window)
	picker.Advanced = true
	picker.Show()
	h.BindKeys(picker.Hide, func() {})
	picker.SetColor(color.NRGBA(now))
}
