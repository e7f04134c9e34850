package menus

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/kit"
)

// matching lists the commands that have every word, those that start with the text first.
func matching(all []command, text string) []command {
	text = strings.ToLower(strings.TrimSpace(text))
	found := slices.DeleteFunc(slices.Clone(all), func(c command) bool {
		whole := strings.ToLower(c.menu + " " + c.Name)
		return slices.ContainsFunc(strings.Fields(text), func(word string) bool { return !strings.Contains(whole, word) })
	})
	rank := func(c command) int {
		if strings.HasPrefix(strings.ToLower(c.Name), text) {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(found, func(a, b command) int { return rank(a) - rank(b) })
	return found
}

// ShowSearch finds a command by its name. The arrow keys choose, and Enter runs it.
func (b *Bar) ShowSearch() {
	const rowCount = 8
	field, column := b.host.Field(""), container.NewVBox()
	field.SetPlaceHolder("Type a few letters of a command")
	var found []command
	var rows []*kit.Button
	var hide func()
	chosen := 0
	run := func() {
		field.FocusLost() // or its cursor blinks on
		if chosen < len(found) {
			found[chosen].Do()
		}
	}
	for k := range rowCount {
		rows = append(rows, b.host.Button(" ", nil, "", func() {
			chosen = k
			hide()
			run()
		}))
		rows[k].Alignment = widget.ButtonAlignLeading
		column.Add(rows[k])
	}
	choose := func(index int) {
		chosen = max(min(index, len(found)-1, rowCount-1), 0)
		for k, row := range rows {
			row.Text, row.Importance = " ", widget.LowImportance
			if k < len(found) {
				row.Text = found[k].Key.Tip(found[k].menu + " ▸ " + found[k].Name)
			}
			if k == chosen && k < len(found) {
				row.Importance = widget.HighImportance
			}
			row.Refresh()
		}
	}
	field.OnChanged = func(text string) {
		found = matching(b.commands(), text)
		choose(0)
	}
	field.OnArrow = func(by int) { choose(chosen + by) }
	field.OnChanged("")

	content := kit.WithWidth(dialogs.Width, container.NewBorder(field, nil, nil, nil, column))
	cancel := dialogs.Answer{Text: "Cancel", Do: field.FocusLost}
	hide = b.host.Question("Search all commands", content, cancel, dialogs.Answer{Text: "Run", Do: run})
	b.host.Window.Canvas().Focus(fyne.Focusable(field))
}
