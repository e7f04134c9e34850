package menus

import (
	"cmp"
	"image/color"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/assets"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
)

// A Job is a heading in the list of keys.
type Job string

// The jobs, in the order listed.
const (
	Painting Job = "Painting"
	Objects  Job = "Labelling objects"
	Folder   Job = "A folder"
	Slices   Job = "Pages and slices"
	Counting Job = "Counting"
	Looking  Job = "Looking"
	Files    Job = "Files"
	Solving  Job = "The solver"
)

var jobs = []Job{Painting, Objects, Folder, Slices, Counting, Looking, Files, Solving}

// For puts some actions under a job. Without that they are under their menu's.
func For(job Job, actions ...Action) []Action {
	for k := range actions {
		actions[k].Job = job
	}
	return actions
}

// In is For for one action.
func (a Action) In(job Job) Action { return For(job, a)[0] }

// A command is an action with its whole name.
type command struct {
	Action
	menu string
}

// commandsIn lists the actions that do something.
func commandsIn(parent Action, menu, prefix string) (all []command) {
	for _, a := range parent.Items {
		a.Job, a.Name = cmp.Or(a.Job, parent.Job), prefix+a.Name
		if a.Do != nil {
			all = append(all, command{a, menu})
		}
		all = append(all, commandsIn(a, menu, a.Name+": ")...)
	}
	return all
}

func (b *Bar) commands() (all []command) {
	for _, menu := range b.actions {
		all = append(all, commandsIn(menu, menu.Name, "")...)
	}
	return all
}

type helpLine struct{ key, meaning string }

func (b *Bar) helpLines(job Job) []helpLine {
	lines := map[Job][]helpLine{
		Painting: {{"Left button", "Paint the current label"}, {"Right button", "Paint background"}, {"1 to 9", "Choose a label"}},
		Looking:  {{"Wheel", "Zoom at the pointer"}, {"Space+drag", "Pan"}},
	}[job]
	for _, c := range b.commands() {
		isDigitOrArrow := strings.HasPrefix(c.Name, "Paint with") || strings.HasPrefix(c.Name, "Look:")
		if c.Job == job && c.Key != (keys.Key{}) && !isDigitOrArrow {
			name, _, _ := strings.Cut(strings.TrimSuffix(c.Name, "…"), " (")
			lines = append(lines, helpLine{c.Key.String(), name})
		}
	}
	return lines
}

// ShowKeys lists those of one job at a time, and only the jobs that apply to what is open.
func (b *Bar) ShowKeys() {
	const linesInColumn = 11
	pages, headings, shown := container.NewStack(), container.NewVBox(), Painting
	var refresh []func()
	for _, job := range slices.DeleteFunc(slices.Clone(jobs), func(job Job) bool { return !b.Applies(job) }) {
		page := container.NewHBox()
		for part := range slices.Chunk(b.helpLines(job), linesInColumn) {
			page.Objects = append(page.Objects, helpColumns(part)...)
		}
		heading := b.host.Button(string(job), nil, "", func() {
			shown = job
			for _, do := range refresh {
				do()
			}
		})
		heading.Alignment = widget.ButtonAlignLeading
		refresh = append(refresh, func() {
			kit.SetVisible(page, job == shown)
			heading.Importance = map[bool]widget.Importance{true: widget.HighImportance, false: widget.LowImportance}[job == shown]
			heading.Refresh()
		})
		pages.Add(page)
		headings.Add(heading)
	}

	// The largest page sets the size, so that the dialog does not jump.
	room := canvas.NewRectangle(color.Transparent)
	room.SetMinSize(pages.MinSize())
	pages.Add(room)
	for _, do := range refresh {
		do()
	}
	search := dialogs.Answer{Text: keys.Search.Tip("Search all commands"), Do: b.ShowSearch}
	content := container.NewBorder(nil, nil, container.NewHBox(headings, widget.NewSeparator()), nil, pages)
	b.host.Question("Keys and mouse", content, dialogs.Answer{Text: "Close"}, search)
}

func helpColumns(lines []helpLine) []fyne.CanvasObject {
	var names, meanings []string
	for _, line := range lines {
		names, meanings = append(names, line.key), append(meanings, line.meaning)
	}
	return []fyne.CanvasObject{
		widget.NewLabelWithStyle(strings.Join(names, "\n"), fyne.TextAlignTrailing, fyne.TextStyle{Bold: true}),
		widget.NewLabel(strings.Join(meanings, "\n")),
	}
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
