package infer

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/internal/inspect/detect"
	"github.com/mfrec/mfrec/internal/text/display"
)

// The draft is in COBOL's fixed format: a comment has * in column 7, and nothing passes column 72.
const (
	commentMark = "      *"
	lastColumn  = 72
	fieldIndent = "    " // from column 8
)

const caution = "This is a draft, made from the bytes alone. DECIMAL PLACES CANNOT BE KNOWN, as they are not stored: " +
	"12345 may be 123.45. Put a V in the picture of each amount before you use its values. " +
	"Fields of one kind that adjoin may have been taken for one. A name ends with the field's first byte, counted from 1."

// CommandComment returns comment lines that show how to read a file with a draft.
func CommandComment(flags []detect.Flag) string {
	lines := comment(" ", "Save this as draft.cpy, and read the file with:") + comment("   ", "mfrec decode -c draft.cpy FILE")
	for _, flag := range flags {
		words := detect.CommandLine([]detect.Flag{flag})
		if strings.Contains(flag.Value, "'") && !strings.ContainsAny(flag.Value, "\"$`\\!") {
			words = fmt.Sprintf(`--%s "%s"`, flag.Name, flag.Value) // easier to read than escaped quotes
		}
		lines += comment("     ", words)
	}
	return lines + commentMark + "\n"
}

// write returns the copybook.
func (d *drafter) write() string {
	var source strings.Builder
	notes := append([]string{caution, d.describeSample()}, d.notes...)
	for _, note := range notes {
		source.WriteString(comment(" ", note) + commentMark + "\n")
	}
	for _, t := range d.types {
		source.WriteString(comment(" ", t.describe()) + line("01  "+t.name+"."))
		for _, f := range t.fields {
			source.WriteString(comment(fieldIndent, t.describeField(f)))
			source.WriteString(line(fmt.Sprintf("%s05  %-20s %s.", fieldIndent, t.nameOf(f), f.clauses())))
		}
	}
	return source.String()
}

func (d *drafter) describeSample() string {
	words := "It reads the whole file without faults."
	if !d.whole {
		words = fmt.Sprintf("It reads a sample of %s without faults. Run mfrec check to try it on the rest.",
			display.Count(int64(len(d.records)), "record"))
	}
	if d.Given.CodePage == "" && d.framing.EBCDIC {
		words += " The text is EBCDIC. Code page 037 is assumed; if national letters look wrong, give --codepage."
	}
	return words
}

func (t *recordType) describe() string {
	length := display.Count(int64(longest(t.members)), "byte")
	if least := shortest(t.members); least < longest(t.members) {
		length = fmt.Sprintf("%d to %s", least, length)
	}
	return display.Count(int64(len(t.members)), "record") + " of " + length
}

func (t *recordType) nameOf(f field) string {
	return fmt.Sprintf("%s%s-%d", t.prefix, f.kind, f.start+1)
}

// clauses returns a field's picture and usage.
func (f field) clauses() string {
	sign := ""
	if f.signed {
		sign = "S"
	}
	switch f.kind {
	case zoned:
		if f.separate != "" {
			return fmt.Sprintf("PIC S9(%d) SIGN %s SEPARATE", f.size()-1, f.separate)
		}
		return fmt.Sprintf("PIC %s9(%d)", sign, f.size())
	case packed:
		return fmt.Sprintf("PIC %s9(%d) COMP-3", sign, 2*f.size()-1)
	case binary:
		return fmt.Sprintf("PIC %s9(%d) COMP", sign, binaryDigits[f.size()])
	}
	return fmt.Sprintf("PIC X(%d)", f.size())
}

// describeField says how sure a field is, and shows some of its values.
func (t *recordType) describeField(f field) string {
	const (
		maxSamples = 3
		room       = 50 // what a line has left for them
	)
	var samples []string
	for _, record := range t.members {
		value := record[min(f.start, len(record)):min(f.end, len(record))]
		if len(value) == 0 || t.isUnset(value) && f.kind != binary {
			continue
		}
		sample := t.show(f, value)
		if slices.Contains(samples, sample) {
			continue
		}
		if len(samples) == maxSamples || len(samples) > 0 && len(strings.Join(samples, ", ")+", "+sample) > room {
			break
		}
		samples = append(samples, sample)
	}
	if len(samples) == 0 {
		samples = []string{"always blank"}
	}
	return strings.TrimSuffix(fmt.Sprintf("%s: %s; %s", f.certainty, strings.Join(samples, ", "), f.remark), "; ")
}

// show spells a value for a comment.
func (a *alphabet) show(f field, value []byte) string {
	const maxCharacters, maxBytes = 40, 16
	switch f.kind {
	case binary:
		return strconv.FormatInt(bigEndian(value), 10)
	case packed:
		nibbles := fmt.Sprintf("%X", value)
		last := len(nibbles) - 1
		return signedNumber(nibbles[:last], nibbles[last] == 'D')
	case opaque:
		return "x'" + shorten(fmt.Sprintf("%X", value), 2*maxBytes) + "'"
	}
	decoded, err := a.page.Decode(nil, value)
	if err != nil {
		decoded = value
	}
	characters := printable(strings.TrimRight(string(decoded), " \x00"))
	if !f.signed || f.separate != "" {
		return `"` + shorten(characters, maxCharacters) + `"`
	}
	// In either family, a zone of D or 7 and the letters from "}" on are a minus.
	sign := value[len(value)-1]
	last, negative := int(sign&0xF), sign>>4 == 0xD || sign>>4 == 7
	if i := strings.IndexByte(signLetters, sign); i >= 0 && !a.page.EBCDIC() {
		last, negative = i%10, i >= 10
	}
	return signedNumber(characters[:max(len(characters)-1, 0)]+strconv.Itoa(last), negative)
}

func signedNumber(digits string, negative bool) string {
	digits = strings.TrimLeft(digits, "0")
	switch {
	case digits == "":
		return "0"
	case negative:
		return "-" + digits
	}
	return digits
}

func shorten(s string, length int) string {
	if len(s) > length {
		return s[:length] + "..."
	}
	return s
}

// printable replaces all but printable ASCII, so that no value can end a comment, move its columns
// or command a terminal.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, s)
}

// line returns a line of code that starts in column 8.
func line(code string) string { return "       " + code + "\n" }

// comment returns words as comment lines. They are broken at spaces where there are any.
func comment(indent, words string) string {
	var lines strings.Builder
	width := lastColumn - len(commentMark) - len(indent)
	for rest := printable(words); rest != ""; {
		end := len(rest)
		if end > width {
			end = strings.LastIndexByte(rest[:width+1], ' ')
		}
		if end <= 0 {
			end = width
		}
		lines.WriteString(commentMark + indent + strings.TrimRight(rest[:end], " ") + "\n")
		rest = strings.TrimLeft(rest[end:], " ")
	}
	return lines.String()
}
