package picture

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// A run is a symbol and how often it repeats. CR and DB are the runs 'C' and 'D'.
type run struct {
	symbol rune
	count  int
}

// runs is a whole picture: S9(5)V99 is S once, 9 five times, V once, 9 once and 9 once.
type runs []run

// count returns how often any of these symbols occurs.
func (rs runs) count(symbols string) int {
	n := 0
	for _, r := range rs {
		if strings.ContainsRune(symbols, r.symbol) {
			n += r.count
		}
	}
	return n
}

// only reports whether the picture has no symbols but these.
func (rs runs) only(symbols string) bool {
	for _, r := range rs {
		if !strings.ContainsRune(symbols, r.symbol) {
			return false
		}
	}
	return true
}

// expand writes the picture out with no repeat counts.
func (rs runs) expand() (string, error) {
	var mask strings.Builder
	for _, r := range rs {
		if mask.Len()+r.count > maxEdited {
			return "", fmt.Errorf("it is over the limit of %d symbols for a number or an edited field", maxEdited)
		}
		symbol := string(r.symbol)
		switch r.symbol {
		case 'C':
			symbol = "CR"
		case 'D':
			symbol = "DB"
		}
		mask.WriteString(strings.Repeat(symbol, r.count))
	}
	return mask.String(), nil
}

// parseRuns cuts an upper-case picture into runs. Whatever the program's settings, the currency
// symbol becomes '$' and the decimal point '.'. It also returns the text that '$' stands for.
func parseRuns(text string, symbols Symbols, constant func(string) (int, error)) (rs runs, currency string, err error) {
	total := 0
	for text != "" {
		symbol, size := utf8.DecodeRuneInString(text)
		sign, declared := symbols.Currencies[symbol]
		switch {
		case strings.HasPrefix(text, "CR"), strings.HasPrefix(text, "DB"):
			size = 2
		case declared:
			currency = sign
			symbol = '$'
		case unicode.Is(unicode.Sc, symbol), symbol == '\\': // Japanese code pages have the yen sign at the backslash
			currency = string(symbol)
			symbol = '$'
		case symbol == '.' && symbols.DecimalComma:
			symbol = ','
		case symbol == ',' && symbols.DecimalComma:
			symbol = '.'
		case symbol == '(' || symbol == ')':
			return nil, "", errors.New("a repeat count must follow a symbol, as in X(10)")
		case !strings.ContainsRune("ABEGNPSUVXZ019/,.+-*", symbol):
			return nil, "", fmt.Errorf("%q is not a picture symbol; if it is a currency sign, use --currency", symbol)
		}
		count := 1
		text = text[size:]
		if strings.HasPrefix(text, "(") {
			count, text, err = repeatCount(text[1:], constant)
			if err != nil {
				return nil, "", err
			}
		}
		total += count
		if total > lang.MaxRecordLength {
			return nil, "", errTooLong
		}
		rs = append(rs, run{symbol: symbol, count: count})
	}
	return rs, currency, nil
}

var errTooLong = fmt.Errorf("it is over the limit of %d MiB for a record", lang.MaxRecordLength>>20)

// repeatCount reads the count that follows an opening parenthesis, and returns the text after it.
func repeatCount(text string, constant func(string) (int, error)) (count int, rest string, err error) {
	inside, rest, closed := strings.Cut(text, ")")
	if !closed || inside == "" {
		return 0, "", errors.New("a repeat count needs a number and a closing parenthesis")
	}
	count, err = strconv.Atoi(inside)
	if errors.Is(err, strconv.ErrSyntax) {
		count, err = constant(inside)
		if err != nil {
			return 0, "", err
		}
	}
	if count < 1 {
		return 0, "", errors.New("a repeat count must be at least 1")
	}
	if count > lang.MaxRecordLength {
		return 0, "", errTooLong
	}
	return count, rest, nil
}
