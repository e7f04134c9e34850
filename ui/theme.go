package ui

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// colourSurround is the canvas beside the image.
const colourSurround fyne.ThemeColorName = "surround"

const (
	themeSystem = "System"
	themeLight  = "Light"
	themeDark   = "Dark"
)

// compactTheme is Fyne's own, tighter and in the program's blue.
type compactTheme struct {
	fyne.Theme
	choice string
}

func newTheme(choice string) fyne.Theme { return compactTheme{theme.DefaultTheme(), choice} }

var (
	lightAndDark = map[fyne.ThemeColorName][2]color.NRGBA{
		colourSurround:                   {{0xd9, 0xdc, 0xe0, 255}, {0x12, 0x14, 0x17, 255}},
		theme.ColorNameBackground:        {{0xf7, 0xf8, 0xfa, 255}, {0x20, 0x23, 0x28, 255}},
		theme.ColorNameOverlayBackground: {{0xff, 0xff, 0xff, 255}, {0x27, 0x2b, 0x31, 255}},
		theme.ColorNameMenuBackground:    {{0xff, 0xff, 0xff, 255}, {0x27, 0x2b, 0x31, 255}},
		theme.ColorNameSuccess:           {{0x00, 0x85, 0x60, 255}, {0x1f, 0xb8, 0x8a, 255}},
		theme.ColorNameInputBorder:       {{0xa8, 0xae, 0xb6, 255}, {0x6a, 0x71, 0x7b, 255}},
		theme.ColorNameButton:            {{0xe8, 0xeb, 0xef, 255}, {0x30, 0x35, 0x3c, 255}},
		theme.ColorNameDisabledButton:    {{0xf7, 0xf8, 0xfa, 255}, {0x20, 0x23, 0x28, 255}},
		theme.ColorNameInputBackground:   {{0xe2, 0xe5, 0xea, 255}, {0x36, 0x3b, 0x43, 255}},
		theme.ColorNameSeparator:         {{0xd5, 0xd9, 0xde, 255}, {0x36, 0x3b, 0x43, 255}},
		theme.ColorNameForeground:        {{0x26, 0x2b, 0x33, 255}, {0xe6, 0xe8, 0xeb, 255}},
		theme.ColorNameDisabled:          {{0xa8, 0xae, 0xb6, 255}, {0x6a, 0x71, 0x7b, 255}},
		theme.ColorNamePrimary:           {{0x00, 0x72, 0xb2, 255}, {0x1f, 0x87, 0xc9, 255}},
		theme.ColorNameSelection:         {{0x00, 0x72, 0xb2, 0x38}, {0x1f, 0x87, 0xc9, 0x55}},
	}
	sizes = map[fyne.ThemeSizeName]float32{
		theme.SizeNameText: 13, theme.SizeNamePadding: 3, theme.SizeNameInnerPadding: 6, theme.SizeNameInlineIcon: 17, theme.SizeNameScrollBar: 8,
	}
)

func (t compactTheme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	switch t.choice {
	case themeLight:
		variant = theme.VariantLight
	case themeDark:
		variant = theme.VariantDark
	}
	pair, ok := lightAndDark[name]
	if !ok {
		return t.Theme.Color(name, variant)
	}
	colour := pair[1]
	if variant == theme.VariantLight {
		colour = pair[0]
	}
	if name == theme.ColorNameForeground {
		// Menus draw keys with the low byte of 0.95 times this alpha, which for
		// full opacity is too faint to read.
		r, g, b, _ := colour.RGBA()
		return color.RGBA64{uint16(r), uint16(g), uint16(b), 0xff70}
	}
	return colour
}

func (t compactTheme) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := sizes[name]; ok {
		return size
	}
	return t.Theme.Size(name)
}

// icon makes a filled 24-unit icon, in the style of Fyne's own, from a path.
func icon(name, path string) fyne.Resource {
	return theme.NewThemedResource(fyne.NewStaticResource(name+".svg", []byte(`<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24"><path d="`+path+`"/></svg>`)))
}

var (
	brushIcon  = icon("brush", "M19 3L21.5 5.5L12.5 15L9.5 12Z M8.3 13.3L11.2 16.2C11.2 20 7.5 22 2.5 20.5C5.5 19 4.2 13.8 8.3 13.3Z")
	eraserIcon = icon("eraser", "M14.5 3L22 10.5L15.5 17L8 9.5Z M6.8 10.7L14.3 18.2L13.5 19L21 19L21 21L7.5 21L2 15.5Z")
	boxIcon    = icon("box", "M3 3H10V5H5V10H3Z M14 3H21V10H19V5H14Z M3 14H5V19H10V21H3Z M19 14H21V21H14V19H19Z")
	doneIcon   = icon("done", "M12 1A11 11 0 1 0 12 23A11 11 0 1 0 12 1Z M17.5 6.8L19.3 8.6L10 17.9L4.7 12.6L6.5 10.8L10 14.3Z")
	chartIcon  = icon("chart", "M3 3H5V19H21V21H3Z M7 5H9C9.5 11 13 14.5 21 15V17C12 16.5 7.5 12.5 7 5Z")
)
