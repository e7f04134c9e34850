//go:build windows || darwin

package native

import "github.com/sqweek/dialog"

// Alert shows an error, and waits until it has been read.
func Alert(title, text string) { dialog.Message("%s", text).Title(title).Error() }
