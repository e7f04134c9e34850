package ui

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"

	"scribblecut/app/project"
	"scribblecut/app/studio"
	"scribblecut/app/workspace"
	"scribblecut/ui/internal/bars"
	"scribblecut/ui/internal/keys"
	"scribblecut/ui/internal/kit"
	"scribblecut/ui/internal/menus"
	"scribblecut/ui/internal/transfer"
)

// actions is the one table behind the menus, the keys and their help.
func (w *window) actions() []menus.Action {
	help := []menus.Action{
		menus.Item("Keys and mouse", keys.Help, w.menus.ShowKeys),
		menus.Item("Search all commands…", keys.Search, w.menus.ShowSearch),
		menus.Plain("About", w.menus.ShowAbout),
	}
	return slices.Concat(
		menus.For(menus.Files, menus.Menu("File", w.fileActions()...)),
		menus.For(menus.Painting, menus.Menu("Edit", w.editActions()...)),
		menus.For(menus.Objects, menus.Menu("Labels", w.labelActions()...)),
		menus.For(menus.Looking, menus.Menu("View", w.viewActions()...)),
		menus.For(menus.Solving, menus.Menu("Solver", w.solverActions()...)),
		menus.For(menus.Files, menus.Menu("Help", help...)),
	)
}

// applies reports whether a job's keys are of use for what is open.
func (w *window) applies(job menus.Job) bool {
	switch job {
	case menus.Folder:
		return w.shown.Folder != nil
	case menus.Slices:
		return w.showsVolume() || w.shown.Source != nil && w.shown.Source.Pages > 1
	}
	return true
}

func (w *window) fileActions() []menus.Action {
	var recent, samples, formats, imports []menus.Action
	for _, path := range w.memory.StringList(prefRecent) {
		recent = append(recent, menus.Plain(path, func() { w.work.Open(path) }))
	}
	for _, sample := range project.Samples() {
		samples = append(samples, menus.Plain(sample.Title, func() { w.work.OpenSample(sample) }))
	}
	for _, f := range transfer.FileFormats() {
		formats = append(formats, menus.Item(f.Title+"…", keys.ExportAs[f.Name], func() { w.transfer.ExportAs(f.Name) }))
	}
	for _, kind := range workspace.Imports() {
		imports = append(imports, menus.Plain(kind.Title+"…", func() { w.transfer.Import(kind) }))
	}

	imports = append(imports, menus.Plain("Annotations for the folder…", w.transfer.ImportAll))

	return []menus.Action{
		menus.Item("Open…", keys.Open, w.transfer.Open),
		menus.Item("Open folder…", keys.OpenFolder, w.transfer.OpenFolder),
		menus.Plain("Open folder as a volume…", func() { w.transfer.Chooser.OpenFolder(w.work.OpenVolume) }),
		menus.Menu("Open recent", recent...),
		menus.Menu("Open sample", samples...),
		menus.Menu("Import", imports...),
		{},
		menus.Item("Previous image", keys.PreviousImage, func() { w.work.Move(-1) }).In(menus.Folder),
		menus.Item("Next image", keys.NextImage, func() { w.work.Move(1) }).In(menus.Folder),
		menus.Item("Previous page or slice", keys.PreviousPage, func() { w.step(-1) }).In(menus.Slices),
		menus.Item("Next page or slice", keys.NextPage, func() { w.step(1) }).In(menus.Slices),
		{},
		menus.Item("Save", keys.Save, w.work.Save),
		menus.Item("Save as…", keys.SaveAs, w.work.SaveAs),
		menus.Item("Export…", keys.Export, w.transfer.Export),
		menus.Menu("Export as", formats...),
		menus.Item("Export all…", keys.ExportAll, w.transfer.ExportAll).In(menus.Folder),
		menus.Plain("Export strokes…", w.transfer.ExportStrokes),
		{},
		menus.Item("Quit", keys.Quit, w.quit),
	}
}

func (w *window) editActions() []menus.Action {
	list := []menus.Action{
		menus.Item("Undo", keys.Undo, w.work.Undo),
		menus.Item("Redo", keys.Redo, w.work.Redo),
		{},
		menus.Item("Copy the cut-out", keys.Copy, w.transfer.Copy).In(menus.Files),
		menus.Item("Paste an image", keys.Paste, w.transfer.Paste).In(menus.Files),
		{},
		menus.Item("Select everything similar", keys.SelectSimilar, w.panel.SelectSimilar).In(menus.Counting),
		menus.Item("This object or everything similar", keys.Similar, w.panel.ToggleSimilar),
		menus.Item("Suggest the main object", keys.Recognise, w.network.Toggle),
		menus.Plain("Choose a model…", w.network.Explain),
		{},
		menus.Item("Clear strokes and box", keys.Clear, w.work.ClearMarks),
		menus.Plain("Remove the box", w.work.RemoveBox),
		menus.Plain("Remove the imported mask", w.work.RemovePrior),
		{},
	}
	for _, entry := range bars.Tools() {
		list = append(list, menus.Item(entry.Name, entry.Key, func() { w.tools.Tool = entry.Tool }))
	}
	return append(list,
		menus.Item("Smaller brush", keys.Narrower, w.tools.Narrow),
		menus.Item("Larger brush", keys.Wider, w.tools.Widen),
	)
}

func (w *window) labelActions() []menus.Action {
	var numbers []menus.Action
	for id := uint8(1); id <= 9; id++ {
		numbers = append(numbers, menus.Item(fmt.Sprint("Label ", id), keys.Label(id), func() { w.labels.Choose(id) }))
	}
	return []menus.Action{
		menus.Menu("Paint with", numbers...),
		menus.Item("Swap foreground and background", keys.Swap, w.labels.Swap).In(menus.Painting),
		{},
		menus.Item("Add a label", keys.AddLabel, w.labels.Add),
		menus.Item("Rename…", keys.Rename, w.labels.Rename),
		menus.Item("Change colour…", keys.Recolour, w.labels.Recolour),
		menus.Item("Hide or show", keys.Hide, w.labels.ToggleHidden),
		menus.Item("Delete the label", keys.Delete, w.labels.Delete),
		{},
		menus.Item("Finish the object", keys.Finish, w.work.FinishObject),
		menus.Item("Give it this label", keys.Relabel, func() { w.work.RelabelPicked(w.tools.Label) }),
		menus.Item("Delete the object", keys.DeleteObject, w.work.DeletePicked),
		{},
		menus.Item("Separate touching objects", keys.Separate, w.panel.ToggleSplit).In(menus.Counting),
		menus.Item("Cut or merge objects", keys.Knife, func() { w.tools.Tool = studio.Knife }).In(menus.Counting),
		menus.Item("List the objects", keys.Table, w.display.ToggleTable).In(menus.Counting),
		menus.Plain("Filters and pixel size…", w.panel.AskFilters),
	}
}

func (w *window) viewActions() []menus.Action {
	const zoomStep = 1.5
	var list, themes []menus.Action
	for k, name := range studio.ModeNames() {
		list = append(list, menus.Item(name, keys.Mode(k), func() { w.display.Show(studio.Mode(k)) }))
	}
	for _, name := range kit.Themes() {
		themes = append(themes, menus.Plain(name, func() {
			w.memory.SetString(prefTheme, name)
			w.app.Settings().SetTheme(kit.NewTheme(name))
		}))
	}
	peek := menus.Item("Bare photo (hold)", keys.Peek, func() { w.display.Peek = !w.display.Peek })
	peek.Hold = func(down bool) { w.display.Peek = down }
	pan := func(name fyne.KeyName, dx, dy float32) menus.Action {
		return menus.Item(string(name), keys.Key{Name: name}, func() { w.look(dx, dy) })
	}

	return append(list,
		menus.Action{},
		menus.Item("Outline only", keys.Outline, func() { w.display.OutlineOnly = !w.display.OutlineOnly }),
		menus.Plain("Outline under the pointer, on or off", func() { w.display.Hover = !w.display.Hover }),
		menus.Item("Before and after", keys.Split, w.display.ToggleSplit),
		peek,
		menus.Item("Unfinished images only", keys.Unfinished, func() {
			w.work.ShowOnlyUnfinished(w.shown.Folder != nil && !w.shown.Folder.OnlyUnfinished)
		}).In(menus.Folder),
		menus.Action{},
		menus.Item("Fit", keys.Fit, w.canvas.Fit),
		menus.Item("Zoom in", keys.ZoomIn, func() { w.canvas.Active().Zoom(zoomStep) }),
		menus.Item("Zoom out", keys.ZoomOut, func() { w.canvas.Active().Zoom(1 / zoomStep) }),
		menus.Plain("Actual pixels", func() { w.canvas.Active().ActualSize() }),
		menus.Item("Go to the least sure slice", keys.LeastSure, w.goToLeastSure).In(menus.Slices),
		menus.Menu("Look", pan(fyne.KeyLeft, 1, 0), pan(fyne.KeyRight, -1, 0), pan(fyne.KeyUp, 0, 1), pan(fyne.KeyDown, 0, -1)),
		menus.Action{},
		menus.Menu("Theme", themes...),
	)
}

func (w *window) solverActions() []menus.Action {
	var paces []menus.Action
	for _, pace := range studio.Paces() {
		paces = append(paces, menus.Plain(pace.Name, func() { w.player.SetPace(pace) }))
	}
	slider := func(name string, key keys.Key) menus.Action {
		return menus.Item(name, key, func() { w.panel.Focus(key) })
	}

	return []menus.Action{
		menus.Item("Pause or resume", keys.Pause, w.player.TogglePause),
		menus.Item("One iteration", keys.Step, w.player.Step),
		menus.Item("Restart", keys.Restart, w.player.Restart),
		menus.Plain("Solve afresh", w.work.Recompute),
		{},
		menus.Item("Watch or full speed", keys.Watch, w.player.ToggleWatch),
		menus.Item("Slower", keys.Slower, func() { w.player.Slow(1) }),
		menus.Item("Faster", keys.Faster, func() { w.player.Slow(-1) }),
		menus.Menu("Pace", paces...),
		{},
		menus.Item("rpADMMII or rPDRQ", keys.Method, w.panel.SwapMethod),
		menus.Menu("Adjust",
			slider("Edges", keys.Edges), slider("Smoothness", keys.Smoothness),
			slider("Step size", keys.StepSize), slider("Speed-up", keys.SpeedUp)),
		{},
		menus.Item("Large chart", keys.Chart, w.charts.Toggle),
		menus.Item("Race…", keys.Race, w.race),
		menus.Item("Compare methods…", keys.Compare, w.compare),
	}
}
