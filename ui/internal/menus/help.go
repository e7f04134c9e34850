package menus

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/assets"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/keys"
)

type helpLine struct{ key, meaning string }

func (b *Bar) helpLines() []helpLine {
	lines := []helpLine{
		{"Left drag", "Paint the current label"}, {"Right drag", "Paint background"}, {"Wheel", "Zoom at the pointer"},
		{"Space+drag", "Pan"}, {"Middle drag", "Pan"}, {"1 to 9", "Choose a label"}, {"Tab", "Next control"}, {"Alt", "Menus"},
	}
	for _, menu := range b.actions {
		for _, a := range menu.Items {
			if a.Key != (keys.Key{}) {
				lines = append(lines, helpLine{a.Key.String(), strings.TrimSuffix(a.Name, "…")})
			}
			for _, sub := range a.Items {
				if len(sub.Key.String()) > 1 { // the digits have their line above
					name, _, _ := strings.Cut(sub.Name, " (")
					lines = append(lines, helpLine{sub.Key.String(), a.Name + " " + strings.ToLower(name[:1]) + name[1:]})
				}
			}
		}
	}
	return lines
}

// ShowKeys lists every key.
func (b *Bar) ShowKeys() {
	const columnCount = 3
	lines := b.helpLines()
	columns := container.NewHBox()
	for part := range slices.Chunk(lines, (len(lines)+columnCount-1)/columnCount) {
		var names, meanings []string
		for _, line := range part {
			names = append(names, line.key)
			meanings = append(meanings, line.meaning)
		}
		left := widget.NewLabelWithStyle(strings.Join(names, "\n"), fyne.TextAlignTrailing, fyne.TextStyle{Bold: true})
		right := widget.NewLabel(strings.Join(meanings, "\n"))
		left.SizeName, right.SizeName = theme.SizeNameCaptionText, theme.SizeNameCaptionText
		columns.Add(left)
		columns.Add(right)
	}
	b.host.Question("Keys and mouse", columns, dialogs.Answer{Text: "Close"})
}

// ShowAbout gives the version and the credits.
func (b *Bar) ShowAbout() {
	const summary = "Continuous min-cut segmentation with the methods of Sun, Tai and Yuan. MIT licence.\n\n"
	text := widget.NewRichTextFromMarkdown(summary + assets.Credits)
	text.Wrapping = fyne.TextWrapWord
	scroll := container.NewVScroll(text)
	scroll.SetMinSize(fyne.NewSize(dialogs.Width+80, 220))
	b.host.Question("Scribblecut "+fyne.CurrentApp().Metadata().Version, scroll, dialogs.Answer{Text: "Close"})
}
