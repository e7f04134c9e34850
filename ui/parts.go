package ui

import (
	"fyne.io/fyne/v2/container"

	"scribblecut/app/document"
	"scribblecut/app/network"
	"scribblecut/app/session"
	"scribblecut/app/studio"
	"scribblecut/app/workspace"
	"scribblecut/ui/internal/bars"
	"scribblecut/ui/internal/chart"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/files"
	"scribblecut/ui/internal/kit"
	"scribblecut/ui/internal/labels"
	"scribblecut/ui/internal/measurements"
	"scribblecut/ui/internal/menus"
	"scribblecut/ui/internal/panel"
	"scribblecut/ui/internal/picture"
	"scribblecut/ui/internal/recognise"
	"scribblecut/ui/internal/strip"
	"scribblecut/ui/internal/study"
	"scribblecut/ui/internal/transfer"
)

const panelWidth = 268

// parts are those that the window speaks to after they are built.
type parts struct {
	canvas   *picture.Views
	labels   *labels.List
	panel    *panel.Panel
	charts   *chart.Live
	transfer *transfer.Dialogs
	asker    *dialogs.Asker
	menus    *menus.Bar
	network  *recognise.Switch
}

func (w *window) buildParts() {
	binder := w.host.Binder
	chooser := &files.Chooser{Host: w.host, Folder: func() string { return w.memory.startFolder(w.shown) }}
	chooser.OnSaved = func(folder string) { w.memory.outputFolder = folder }
	w.transfer = &transfer.Dialogs{View: func() workspace.View { return w.shown }, Commands: w.work, Chooser: chooser, Preferences: w.memory}
	w.asker = &dialogs.Asker{Host: w.host, Answers: w.work, AskPath: chooser.SaveAs}
	w.network = &recognise.Switch{
		Chooser: chooser, Commands: w.work, Preferences: w.memory, Offer: network.ISNet, Threads: w.threads,
		On: func() bool { return w.shown.Recognising },
	}

	status := &bars.Status{Player: w.player, Advice: func() string { return studio.Advice(w.shown, w.tools, w.player) }}
	w.canvas = picture.NewViews(binder, picture.Config{
		Scene: w.scene, Tools: w.tools, Surface: w.work, OnPointer: status.ShowReading, OnSplit: w.display.MoveSplit, OnHover: w.hover,
		OnLook: w.player.LookAt,
	}, w.work, w.navigator)
	status.Reading = func() string { return w.canvas.Active().Reading() }

	w.labels = labels.New(w.host, labels.Config{
		Labels: func() document.Labels { return w.shown.Labels }, Frame: w.player.Frame, Tools: w.tools, Commands: w.work,
	})
	w.charts = chart.NewLive(binder, w.player.Frame)
	kit.SetVisible(w.charts.Large, w.memory.Bool(prefChart))
	w.panel = panel.New(w.host, w.labels.Content, panel.Config{
		State: func() document.State { return w.shown.State }, Player: w.player, Display: w.display, Commands: w.work,
		Tools: w.tools, InFolder: func() bool { return w.shown.Folder != nil },
		Compare: w.compare, Race: w.race, Recognising: w.network.On, ToggleRecognising: w.network.Toggle,
	})
	status.SelectSimilar = w.panel.SelectSimilar
	images := strip.New(binder, func() *workspace.FolderView { return w.shown.Folder }, w.work)
	table := measurements.New(binder, w.display, w.player.Frame, w.revealObject)
	toolBar := bars.ToolBar{
		Tools: w.tools, Display: w.display, History: w.work, Open: w.transfer.Open, Fit: w.canvas.Fit, Export: w.transfer.ExportUsual,
		HasObjects: func() bool { return w.shown.Objects != nil },
		CanUndo:    func() bool { return w.shown.CanUndo },
		CanRedo:    func() bool { return w.shown.CanRedo },
	}

	// The order of these objects is that of the Tab key.
	top := toolBar.Build(binder)
	side := kit.WithWidth(panelWidth, container.NewBorder(nil, w.charts.Small, nil, nil, w.panel.Content))
	middle := container.NewBorder(nil, container.NewVBox(table.Content, w.charts.Large), images.Content, nil, w.canvas.Content)
	left := container.NewBorder(nil, status.Build(binder), nil, nil, middle)
	content := container.NewBorder(top, nil, nil, side, left)
	content.Objects[0], content.Objects[1], content.Objects[2] = top, side, left
	w.host.Window.SetContent(binder.WithTooltips(content))

	w.menus = menus.New(w.host, w.canvas.HoldSpace)
	w.menus.Applies = w.applies
	w.menus.Set(w.actions())
}

func (w *window) hover(dab session.Dab) {
	if !w.display.Hover {
		dab = session.Dab{}
	}
	w.player.Hover(dab)
}

func (w *window) revealObject(index int) {
	frame := w.player.Frame()
	if frame != nil && frame.Measurements != nil && index < len(frame.Measurements.Measures) && frame.Measurements.Measures[index].Area > 0 {
		w.display.Chosen = index + 1
		centre := frame.Measurements.Measures[index].Centroid
		w.navigator.Crosshair = [3]int{int(centre[0]), int(centre[1]), int(centre[2])}
		if !w.showsVolume() {
			w.canvas.Active().Reveal(frame.Measurements.Objects.List[index].Bounds)
		}
	}
}

func (w *window) subject() study.Subject {
	return study.Subject{Host: w.host, State: w.shown.State, Threads: w.threads}
}

func (w *window) compare() {
	if w.shown.Source != nil {
		w.subject().Compare(w.transfer.ExportFile)
	}
}

func (w *window) race() {
	if w.shown.Source != nil {
		scene := w.scene()
		if w.showsVolume() {
			scene.Section = w.navigator.Section(scene.State, w.navigator.Active)
		}
		w.subject().Race(scene)
	}
}

func (w *window) showsVolume() bool { return w.shown.Source != nil && w.shown.Source.IsVolume() }

// step moves through a volume's slices, or a stack's pages.
func (w *window) step(by int) {
	if w.showsVolume() {
		w.canvas.EndGesture()
		w.navigator.Step(w.shown.State, by)
	} else {
		w.work.TurnPage(by)
	}
}

// look pans an image. In a volume, up and down move through the slices.
func (w *window) look(dx, dy float32) {
	const panStep = 60
	if w.showsVolume() && dy != 0 {
		w.step(int(dy))
	} else {
		w.canvas.Active().Pan(dx*panStep, dy*panStep)
	}
}

func (w *window) goToLeastSure() {
	if !w.navigator.GoToLeastSure(w.player.Frame()) {
		w.work.Say("That needs a volume whose solve has ended.")
	}
}
