package check_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

func randomPicture(r *rand.Rand) string {
	sign, digits := []string{"", "S"}[r.IntN(2)], fmt.Sprintf("9(%d)", 1+r.IntN(19))+[]string{"", "V99"}[r.IntN(2)]
	switch r.IntN(5) {
	case 0:
		return fmt.Sprintf("X(%d)", 1+r.IntN(20))
	case 1:
		return sign + digits + " COMP-3"
	case 2:
		return sign + digits + []string{" COMP", " COMP-9"}[r.IntN(2)]
	case 3:
		return sign + digits
	}
	return "S" + digits + []string{" SIGN LEADING", " SIGN LEADING SEPARATE", " SIGN TRAILING SEPARATE"}[r.IntN(3)]
}

// randomValue fills a field with bytes that are mostly valid.
func randomValue(r *rand.Rand, raw []byte, item *copybook.Item, ebcdic bool) {
	zero, signs, space := byte('0'), "+-{A}Rpy5", byte(' ')
	if ebcdic {
		zero, signs, space = 0xF0, "\x4E\x60\xC0\xC1\xD0\xD9\xA3\xB4\xF5", 0x40
	}
	for i := range raw {
		switch item.Kind {
		case copybook.Packed:
			raw[i] = byte(r.IntN(10)<<4 | r.IntN(10))
		case copybook.Zoned:
			raw[i] = zero + byte(r.IntN(10))
		case copybook.Text: // few characters, so that values tie in their first bytes
			raw[i] = []byte{space, zero, zero, zero, zero, zero + 1}[r.IntN(6)]
		default:
			raw[i] = byte(r.Uint32())
		}
	}
	switch last := len(raw) - 1; {
	case item.Kind == copybook.Packed:
		raw[last] = raw[last]&0xF0 | byte(0xA+r.IntN(6))
	case item.SignLeading:
		raw[0] = signs[r.IntN(len(signs))]
	case item.Kind == copybook.Zoned && r.IntN(2) == 0:
		raw[last] = signs[r.IntN(len(signs))]
	}
	switch r.IntN(10) {
	case 0:
		raw[r.IntN(len(raw))] = byte(r.Uint32())
	case 1:
		copy(raw, bytes.Repeat([]byte{[]byte{space, 0, 0xFF}[r.IntN(3)]}, len(raw)-r.IntN(2)))
	}
}

// summarize works out a field's figures from what decoding wrote. It counts faults as nulls.
func summarize(item *copybook.Item, rows []map[string]*string, data []byte) record.FieldReport {
	f := record.FieldReport{Name: item.Name, Type: "decimal"}
	var least, most *big.Rat
	sum := new(big.Rat)
	for i, row := range rows {
		value := row[item.Name]
		if value == nil {
			f.Nulls++
			continue
		}
		if f.Values++; *value == "" {
			f.Empty++
			continue
		}
		rank, _ := new(big.Rat).SetString(*value)
		if item.Kind == copybook.Text {
			rank = new(big.Rat).SetInt(new(big.Int).SetBytes(data[i*item.Parent.Length+item.Offset:][:item.Length]))
		}
		if least == nil || rank.Cmp(least) < 0 {
			least, f.Min = rank, *value
		}
		if most == nil || rank.Cmp(most) > 0 {
			most, f.Max = rank, *value
		}
		sum.Add(sum, rank)
	}
	if f.Sum = sum.FloatString(item.Scale); item.Kind == copybook.Text {
		f.Type, f.Sum = "text", ""
	}
	return f
}

func TestFiguresAreThoseOfDecoding(t *testing.T) {
	const fields, records = 12, 300
	for seed := range uint64(80) {
		r := rand.New(rand.NewPCG(seed, 7))
		source := "01 R."
		for i := range fields {
			source += fmt.Sprintf(" 05 F%d PIC %s.", i, randomPicture(r))
		}
		options := record.Options{
			CodePage: []string{"037", "930", "ascii", "windows-1252", "utf-8"}[seed%5], OnError: "null", NoSanityCheck: true,
			Trim: []string{"", "", "none", "both"}[r.IntN(4)], Blank: []string{"", "", "zero", "error"}[r.IntN(4)],
		}
		plan := compile(t, source, options)
		root := plan.Layout().Records[0]
		data := make([]byte, records*root.Length)
		for at := 0; at < len(data); at += root.Length {
			for _, item := range root.Children {
				randomValue(r, data[at+item.Offset:][:item.Length], item, seed%5 < 2)
			}
		}

		var text strings.Builder
		summary, err := plan.Decode(t.Context(), &text, record.Conversion{Format: record.JSON, NumbersAsStrings: true}, record.Stream("", bytes.NewReader(data)))
		var rows []map[string]*string
		if err != nil || json.Unmarshal([]byte(text.String()), &rows) != nil {
			t.Fatalf("seed %d: decoding failed: %v", seed, err)
		}
		report := check(t, plan, record.CheckOptions{}, data)
		if report.Faulty != summary.Faulty {
			t.Errorf("seed %d: %d faulty records, want %d", seed, report.Faulty, summary.Faulty)
		}
		for i, got := range report.Fields {
			got.Nulls, got.Faults = got.Nulls+got.Faults, 0
			if diff := cmp.Diff(summarize(root.Children[i], rows, data), got); diff != "" {
				t.Fatalf("seed %d, %s %+v:\n%s", seed, source, options, diff)
			}
		}
	}
}
