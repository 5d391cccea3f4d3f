package pli

import "github.com/mfrec/mfrec/copybook/internal/lang"

// Pieces of the patterns below. A typedName is a name with any bounds, then an attribute that only
// PL/I has.
const (
	namePattern = `[\pL$#@_][\pL\d$#@_]*`
	typePattern = `(?:(?:CHAR|CHARACTER|BIT|GRAPHIC|WIDECHAR|WCHAR|BIN|DEC|DECIMAL|FLOAT)\s*[(,;]|BINARY\s*\(` +
		`|(?:FIXED|UNION|UNALIGNED|UNAL|PTR|BASED|BUILTIN)\s*[(,;\s]` +
		`|(?:BIN|BINARY|DEC|DECIMAL|FLOAT)\s+(?:FIXED|FLOAT|BIN|DEC)|PIC(?:TURE)?\s*['"])`
	typedName = `(?:` + namePattern + `|\*)(?:\s*\([^;.]{0,80}?\)\s*|\s+)` + typePattern
)

var (
	// Either language's comments may quote the other. A * in the first columns is COBOL's mark.
	comments = lang.LazyRegexp(`(?s:/\*.*?\*/)|(?m:^(?:[^\n/]{6}(?:\*|/[^*\n])|[ \t]*\*).*$)|\*>.*`)
	// Signs of PL/I are a DCL, the start of a procedure, an %INCLUDE, or a member with its level.
	pliSigns = lang.LazyRegexp(`(?i)(?:^|[\s;])[01]?(?:DCL|DECLARE)(?:\s+0*1\s+` + namePattern + `|\s*\(|\s+` + typedName + `)` +
		`|:\s*(?:PROC|PROCEDURE|PACKAGE)\s*(?:[(;]|OPTIONS|EXPORTS|RE)|%\s*X?INCLUDE\b` +
		`|(?:^|[\s,])\d{1,3}\s+(?:` + typedName + `|\([^;.]{0,200}?\)\s*` + typePattern + `|` + namePattern + `\s*,\s*\d)`)
	// Signs of COBOL are a picture without quotes, a division, or a group that ends in a period.
	cobolSigns = lang.LazyRegexp(`(?im)\sPIC(?:TURE)?\s+(?:IS\s+)?[-+$*9XSAZNGVB]|\s(?:ID|IDENTIFICATION|DATA)\s+DIVISION` +
		`|(?:^|\s)\d\d?\s+[\w-]+\s*\.(?:\s|$)`)
)

// Recognize reports whether text is PL/I: whether a sign of it comes before any sign of COBOL.
func Recognize(text string) bool {
	if processLine().MatchString(text) && !cobolSigns().MatchString(text) {
		return true
	}
	text = comments().ReplaceAllString(text, " ")
	if at := cobolSigns().FindStringIndex(text); at != nil {
		text = text[:at[0]]
	}
	return pliSigns().MatchString(text)
}
