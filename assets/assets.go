// Package assets holds the icon and the sample images. CREDITS.md gives their terms.
package assets

import "embed"

// Icon is the program's icon, as PNG.
//
//go:embed icon.png
var Icon []byte

// Samples holds samples/NAME.png for each sample.
//
//go:embed samples/*.png
var Samples embed.FS

// Credits says who made the samples, as Markdown.
//
//go:embed CREDITS.md
var Credits string
