// Package locale keeps Fyne from logging an error, as it is initialised, for
// locales such as C.UTF-8. Importing only os and strings lets it go first.
package locale

import (
	"os"
	"strings"
)

func init() {
	for _, name := range []string{"LC_ALL", "LC_MESSAGES", "LANG"} {
		if strings.HasPrefix(os.Getenv(name), "C.") && os.Getenv("LANGUAGE") == "" {
			_ = os.Setenv("LANGUAGE", "en") // failing costs a log line
		}
	}
}
