package kit

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
)

// The colours that Fyne has no name for.
const (
	ColourSurround fyne.ThemeColorName = "surround" // the canvas beside the image
	colourTooltip  fyne.ThemeColorName = "tooltip"
)

const (
	themeLight = "Light"
	themeDark  = "Dark"
)

// Themes lists the names that NewTheme takes.
func Themes() []string { return []string{"System", themeLight, themeDark} }

// compactTheme is Fyne's own, tighter and in the program's blue.
type compactTheme struct {
	fyne.Theme
	choice string
}

// NewTheme returns the program's theme. Any other name than Light or Dark follows the system.
func NewTheme(choice string) fyne.Theme { return compactTheme{theme.DefaultTheme(), choice} }

var (
	lightAndDark = map[fyne.ThemeColorName][2]color.NRGBA{
		colourTooltip:                    {{0x2e, 0x34, 0x3d, 255}, {0xdd, 0xe1, 0xe6, 255}},
		ColourSurround:                   {{0xd9, 0xdc, 0xe0, 255}, {0x12, 0x14, 0x17, 255}},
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
		theme.SizeNameText:         13,
		theme.SizeNamePadding:      3,
		theme.SizeNameInnerPadding: 6,
		theme.SizeNameInlineIcon:   17,
		theme.SizeNameScrollBar:    8,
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
