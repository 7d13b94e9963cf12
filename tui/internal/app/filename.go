package app

import (
	"path"
	"regexp"
	"strings"
)

var awkward = regexp.MustCompile(`[^\pL\pN_]+`)

// FileName turns any text into a name to suggest in [State.AskSave].
func FileName(text, extension string) string {
	return strings.TrimLeft(awkward.ReplaceAllString(path.Base(text), "-"), "-") + extension
}
