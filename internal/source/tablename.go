package source

import (
	"encoding/hex"
	"strings"
	"unicode"
)

// TableFileName turns a table's name into a file's. A character that is unsafe there is written in
// hex after a %, so different tables keep different names.
func TableFileName(table string) string {
	var name strings.Builder
	for _, r := range table {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-_$#@", r) {
			name.WriteRune(r)
		} else {
			name.WriteString(strings.ToUpper("%" + hex.EncodeToString([]byte(string(r)))))
		}
	}
	return name.String()
}
