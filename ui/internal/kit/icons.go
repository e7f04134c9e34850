package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// icon makes a filled 24-unit icon, in the style of Fyne's own, from a path.
func icon(name, path string) fyne.Resource {
	svg := `<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24"><path d="` + path + `"/></svg>`
	return theme.NewThemedResource(fyne.NewStaticResource(name+".svg", []byte(svg)))
}

// The icons that Fyne lacks.
var (
	BrushIcon  = icon("brush", "M19 3L21.5 5.5L12.5 15L9.5 12Z M8.3 13.3L11.2 16.2C11.2 20 7.5 22 2.5 20.5C5.5 19 4.2 13.8 8.3 13.3Z")
	PencilIcon = icon("pencil", "M18 2L22 6L12 16L7 17L8 12Z M2 18H6V22H2Z")
	LassoIcon  = icon("lasso", "M12 3C-1 3 -1 17 12 17C25 17 25 3 12 3Z M12 5C22.3 5 22.3 15 12 15C1.7 15 1.7 5 12 5Z"+
		" M6 15H8.2C9.5 19 8 22 4 22V20C6.5 20 7 18 6 15Z")
	EraserIcon = icon("eraser", "M14.5 3L22 10.5L15.5 17L8 9.5Z M6.8 10.7L14.3 18.2L13.5 19L21 19L21 21L7.5 21L2 15.5Z")
	BoxIcon    = icon("box", "M3 3H10V5H5V10H3Z M14 3H21V10H19V5H14Z M3 14H5V19H10V21H3Z M19 14H21V21H14V19H19Z")
	PickIcon   = icon("pick", "M6 2L19 13L13.2 13.7L16.5 20.7L13.8 22L10.5 15L6 19Z")
	DoneIcon   = icon("done", "M12 1A11 11 0 1 0 12 23A11 11 0 1 0 12 1Z M17.5 6.8L19.3 8.6L10 17.9L4.7 12.6L6.5 10.8L10 14.3Z")
	ChartIcon  = icon("chart", "M3 3H5V19H21V21H3Z M7 5H9C9.5 11 13 14.5 21 15V17C12 16.5 7.5 12.5 7 5Z")
	SplitIcon  = icon("split", "M11 1H13V23H11Z M2 4H9V6H4V18H9V20H2Z M15 4H22V20H15Z")
	RaceIcon   = icon("race", "M4 2H6V22H4Z M7 3H12V8H7Z M17 3H22V8H17Z M12 8H17V13H12Z")
)
