package panel

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/ui/internal/keys"
)

// objectControls show once the job looks like labelling: in a volume or a folder, or with objects or further labels.
func (p *Panel) objectControls() fyne.CanvasObject {
	count := p.host.Text(func() string {
		return fmt.Sprint(len(p.State().Objects.All()), " finished")
	})
	finish := p.host.Button("Finish", theme.ConfirmIcon(), keys.Finish.Tip("Finish this object and start the next"), p.Commands.FinishObject)
	remove := p.host.Button("", theme.DeleteIcon(), keys.DeleteObject.Tip("Delete the picked object"), p.Commands.DeletePicked)
	remove.EnabledWhen(func() bool { return p.State().Picked != nil })

	row := container.NewVBox(container.NewBorder(nil, nil, nil, container.NewHBox(remove, finish), count), widget.NewSeparator())
	return p.host.ShownWhen(func() bool {
		return p.showsVolume() || p.InFolder() || p.State().Objects != nil || len(p.State().Labels) > int(document.Background)
	}, row)
}
