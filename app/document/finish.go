package document

import (
	"fmt"
	"image/color"

	"scribblecut/app/imageio"
)

// The limits of a cut-out's edge, in pixels.
const (
	MostGrowth  = 100
	MostFeather = 100
)

// The backgrounds that are not a colour.
const (
	Transparent Backdrop = ""
	Blurred     Backdrop = "blur"
)

// A Backdrop is what a cut-out stands on: Transparent, Blurred, or a colour as #rrggbb.
type Backdrop string

// BackdropOf returns the backdrop of one colour.
func BackdropOf(c Colour) Backdrop { return Backdrop(imageio.Hex(color.NRGBA(c))) }

// Colour returns the backdrop's colour, if it is one.
func (b Backdrop) Colour() (c Colour, ok bool) {
	parsed, err := imageio.ParseHex(string(b))
	return Colour(parsed), err == nil
}

// A Finish says how the result becomes a cut-out. The zero value is a matted edge on transparency.
type Finish struct {
	Hard       bool     `json:"hard,omitempty"`    // the mask's own edge
	Grow       float64  `json:"grow,omitempty"`    // pixels that the edge moves outwards; below 0 it shrinks
	Feather    float64  `json:"feather,omitempty"` // pixels that the edge fades over, on either side
	Background Backdrop `json:"background,omitempty"`
}

func (f Finish) validate() error {
	_, coloured := f.Background.Colour()
	switch {
	case !(f.Grow >= -MostGrowth && f.Grow <= MostGrowth):
		return fmt.Errorf("grow is %v; it must be from %d to %d", f.Grow, -MostGrowth, MostGrowth)
	case !(f.Feather >= 0 && f.Feather <= MostFeather):
		return fmt.Errorf("feather is %v; it must be from 0 to %d", f.Feather, MostFeather)
	case !coloured && f.Background != Transparent && f.Background != Blurred:
		return fmt.Errorf("background is %q; it must be %s, or a colour such as #ffffff", f.Background, Blurred)
	}
	return nil
}
