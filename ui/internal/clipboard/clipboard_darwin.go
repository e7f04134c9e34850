package clipboard

import (
	"errors"

	"scribblecut/ui/internal/cocoa"
)

// Read returns what the clipboard holds, or the zero value if that is neither an image nor text.
func Read() (content Content, err error) {
	defer cocoa.Pool()()
	board := cocoa.Class("NSPasteboard").Send("generalPasteboard")
	textIn := func(kind string) string { return board.Send("stringForType:", cocoa.String(kind)).Text() }

	// Finder offers a file's icon as an image too, so files come first.
	uri := textIn("public.file-url")
	if uri != "" {
		return Content{Text: cocoa.Class("NSURL").Send("URLWithString:", cocoa.String(uri)).Send("path").Text()}, nil
	}
	for _, kind := range []string{"public.png", "public.tiff", "public.jpeg"} {
		data := board.Send("dataForType:", cocoa.String(kind))
		if data.Send("length") > largest {
			return content, errTooLarge
		}
		if data != 0 {
			return Content{Image: data.Bytes()}, nil
		}
	}
	return Content{Text: textIn("public.utf8-plain-text")}, nil
}

// Write puts a PNG file's content on the clipboard.
func Write(png []byte, _ uintptr) error {
	defer cocoa.Pool()()
	board := cocoa.Class("NSPasteboard").Send("generalPasteboard")
	board.Send("clearContents")
	if !board.Send("setData:forType:", cocoa.Data(png), cocoa.String("public.png")).Bool() {
		return errors.New("the clipboard did not take the image")
	}
	return nil
}
