package record_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

const townsBook = `
       01 R.
          05 NAME   PIC X(6).
          05 FILLER PIC X(2).
          05 AMOUNT PIC S9(3) SIGN LEADING SEPARATE.
          05 N      PIC 9.
          05 TAG    PIC X(2) OCCURS 0 TO 3 DEPENDING ON N.
          05 NOTE   PIC X(3).
`

// Where the fields of townsBook start, in characters.
const (
	fillerAt = 6
	amountAt = 8
	tagsAt   = 13
)

func inCharacters(o record.Options) record.Options {
	o.RecordFormat = "text"
	o.CodePage = "utf-8"
	o.Widths = "chars"
	return o
}

// A townLine is a line of townsBook. All that is expected of it comes from slicing its runes.
type townLine struct {
	runes  []rune
	amount int
	offset int64
}

type townRow struct {
	Offset int64    `json:"_offset"`
	Name   string   `json:"NAME"`
	Amount int      `json:"AMOUNT"`
	Tags   []string `json:"TAG"`
	Note   string   `json:"NOTE"`
}

func (l townLine) text(at, count int) string {
	return strings.TrimRight(string(l.runes[at:at+count]), " ")
}

func (l townLine) row() townRow {
	noteAt := len(l.runes) - 3
	row := townRow{Offset: l.offset, Name: l.text(0, 6), Amount: l.amount, Tags: []string{}, Note: l.text(noteAt, 3)}
	for at := tagsAt; at < noteAt; at += 2 {
		row.Tags = append(row.Tags, l.text(at, 2))
	}
	return row
}

func randomRunes(random *rand.Rand, count int) []rune {
	// Among them are a combining accent, the replacement character and the last code point.
	usual := []rune("Aa0  \",łŻóΩά日本ｱ\u3000😀🇵\u0301\uFFFD\U0010FFFF")
	runes := make([]rune, count)
	for i := range runes {
		runes[i] = pick(random, usual...)
		if random.IntN(4) == 0 {
			runes[i] = pick(random, 0x80+random.Int32N(0xD800-0x80), 0x10000+random.Int32N(0x100000))
		}
	}
	return runes
}

func randomTowns(random *rand.Rand) []townLine {
	lines := make([]townLine, 1+random.IntN(60))
	for i := range lines {
		amount := random.IntN(1999) - 999
		tags := random.IntN(4)
		text := string(randomRunes(random, amountAt)) + fmt.Sprintf("%+04d%d", amount, tags) + string(randomRunes(random, 2*tags+3))
		lines[i] = townLine{runes: []rune(text), amount: amount}
	}
	return lines
}

// townsFile joins the lines, and notes their offsets.
func townsFile(lines []townLine, end string) (file []byte) {
	for i := range lines {
		lines[i].offset = int64(len(file))
		file = append(file, string(lines[i].runes)+end...)
	}
	return file
}

func parseLines[T any](t *testing.T, text string) (rows []T) {
	t.Helper()
	for line := range strings.Lines(text) {
		var row T
		if err := json.Unmarshal([]byte(line), &row); err != nil {
			t.Fatal(err)
		}
		rows = append(rows, row)
	}
	return rows
}

func eachTowns(t *testing.T, test func(t *testing.T, random *rand.Rand, lines []townLine)) {
	for seed := range uint64(25) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			test(t, random, randomTowns(random))
		})
	}
}

func TestCharacterWidthsGiveSlicesOfRunes(t *testing.T) {
	eachTowns(t, func(t *testing.T, random *rand.Rand, lines []townLine) {
		file := townsFile(lines, pick(random, "\n", "\r\n"))
		model := pick(random, lines...)
		at := random.IntN(5)
		piece := string(model.runes[at : at+2])
		samePiece := func(l townLine) bool { return string(l.runes[at:at+2]) == piece }
		for where, holds := range map[string]func(townLine) bool{
			"AMOUNT is numeric":                           func(townLine) bool { return true },
			fmt.Sprintf("NAME(%d:2)='%s'", at+1, piece):   samePiece,
			fmt.Sprintf("_data(%d:2)=x'%X'", at+1, piece): samePiece,
			fmt.Sprintf("NAME(%d:2)>'%s'", at+1, piece):   func(l townLine) bool { return string(l.runes[at:at+2]) > piece },
			fmt.Sprintf("_length<=%d", len(model.runes)):  func(l townLine) bool { return len(l.runes) <= len(model.runes) },
			"NAME like '_日%'":                             func(l townLine) bool { return l.runes[1] == '日' },
		} {
			var want []townRow
			for _, l := range lines {
				if holds(l) {
					want = append(want, l.row())
				}
			}
			plan := compile(t, townsBook, inCharacters(record.Options{Where: []string{where}}))
			got := parseLines[townRow](t, decode(t, plan, record.Conversion{WithOffset: true}, file))
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("--where %s (-want +got):\n%s", where, diff)
			}
		}
	})
}

func TestCharacterWidthsRoundTrip(t *testing.T) {
	plan := compile(t, townsBook, inCharacters(record.Options{}))
	formats := []record.Format{record.JSONLines, record.CSV, columnar.Parquet{}, columnar.Arrow{}}
	eachTowns(t, func(t *testing.T, _ *rand.Rand, lines []townLine) {
		file := townsFile(lines, "\n")
		for _, format := range formats {
			c := record.Conversion{Format: format, Lossless: true}
			if diff := cmp.Diff(string(file), string(encode(t, plan, c, decode(t, plan, c, file)))); diff != "" {
				t.Errorf("lossless %T (-want +got):\n%s", format, diff)
			}
		}

		// An edit changes its own characters, and a plain round trip only those of the FILLER.
		var edits string
		for _, l := range lines {
			edits += fmt.Sprintf(`{"NAME":"ż😀","_raw":"%X"}`+"\n", string(l.runes))
			copy(l.runes, []rune("ż😀    "))
		}
		if diff := cmp.Diff(string(townsFile(lines, "\n")), string(encode(t, plan, record.Conversion{}, edits))); diff != "" {
			t.Errorf("edited (-want +got):\n%s", diff)
		}
		rows := decode(t, plan, record.Conversion{}, townsFile(lines, "\n"))
		for _, l := range lines {
			copy(l.runes[fillerAt:], []rune("  "))
		}
		if diff := cmp.Diff(string(townsFile(lines, "\n")), string(encode(t, plan, record.Conversion{}, rows))); diff != "" {
			t.Errorf("plain (-want +got):\n%s", diff)
		}
	})
}

func TestCharacterWidthsPlaceFaultsInTheFile(t *testing.T) {
	plan := compile(t, townsBook, inCharacters(record.Options{}))
	eachTowns(t, func(t *testing.T, random *rand.Rand, lines []townLine) {
		bad := &lines[random.IntN(len(lines))]
		bad.runes[amountAt+2] = pick(random, 'x', 'ı', '３', '😀')
		file := townsFile(lines, "\n")

		var rejects bytes.Buffer
		in := record.Stream("in", iotest.OneByteReader(bytes.NewReader(file)))
		_, err := plan.Decode(t.Context(), io.Discard, record.Conversion{Rejects: &rejects}, in)
		fault, ok := errors.AsType[*record.Error](err)
		if !ok {
			t.Fatalf("got %v, want a fault", err)
		}
		offset := bad.offset + int64(len(string(bad.runes[:amountAt])))
		amount := string(bad.runes[amountAt : amountAt+4])
		if fault.Offset != offset || string(fault.Bytes) != amount {
			t.Errorf("got %v, want offset %d and bytes % X", fault, offset, amount)
		}
		type reject struct {
			Offset int64
			Bytes  string
		}
		want := []reject{{bad.offset, fmt.Sprintf("%X", string(bad.runes))}}
		if diff := cmp.Diff(want, parseLines[reject](t, rejects.String())); diff != "" {
			t.Errorf("rejects (-want +got):\n%s", diff)
		}
	})
}

func TestCharacterWidthsInRanges(t *testing.T) {
	plan := compile(t, townsBook, inCharacters(record.Options{}))
	eachTowns(t, func(t *testing.T, random *rand.Rand, lines []townLine) {
		in := record.File(writeFile(t, t.TempDir(), "towns", townsFile(lines, pick(random, "\n", "\r\n"))))
		var out bytes.Buffer
		for _, part := range must(plan.Split(t.Context(), in, 100)) {
			must(plan.Decode(t.Context(), &out, record.Conversion{WithOffset: true}, in.Range(part)))
		}
		var want []townRow
		for _, l := range lines {
			want = append(want, l.row())
		}
		if diff := cmp.Diff(want, parseLines[townRow](t, out.String())); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	})
}

func TestCharacterWidthsGiveProgramsTheFilesBytes(t *testing.T) {
	const line = "Łódź😀 日本+0120ΩΩΩ"
	plan := compile(t, townsBook, inCharacters(record.Options{}))
	r := must(plan.NewReader(t.Context(), strings.NewReader(line)).Read())
	var fields struct {
		Raw  []byte `mfrec:"_raw"`
		Note []byte
	}
	if err := r.Decode(&fields); err != nil {
		t.Fatal(err)
	}
	got := []string{string(must(r.Raw())), string(must(r.Bytes("NAME"))), string(fields.Raw), string(fields.Note)}

	fields.Note = []byte("aż😀")
	var out bytes.Buffer
	w := plan.NewWriter(&out)
	if err := errors.Join(w.Encode(&fields), w.Close()); err != nil {
		t.Fatal(err)
	}
	got = append(got, out.String())
	if diff := cmp.Diff([]string{line, "Łódź😀 ", line, "ΩΩΩ", "Łódź😀 日本+0120aż😀\n"}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
