package record_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

// A familyInventor makes up a hierarchy of record types, and an ASCII file of them.
type familyInventor struct {
	*rand.Rand
	untidy bool // values do not determine the bytes, and children of several types are interleaved

	book    strings.Builder
	names   int
	options record.Options
	bodies  []func() string // of each record type
	parents []int           // of each record type, or -1

	records  []string
	parentOf []int // of each record, or -1
}

func (f *familyInventor) declare(level int, clauses string) string {
	f.names++
	name := fmt.Sprintf("F%d", f.names)
	fmt.Fprintf(&f.book, "       %02d %s %s.\n", level, name, clauses)
	return name
}

func (f *familyInventor) oneOf(tidy, untidy []string) func() string {
	if f.untidy {
		tidy = append(tidy, untidy...)
	}
	return func() string { return tidy[f.IntN(len(tidy))] }
}

// items declares some items, and returns what makes their bytes. varying allows DEPENDING ON.
func (f *familyInventor) items(level int, varying bool) func() string {
	var makers []func() string
	for range 1 + f.IntN(3) {
		makers = append(makers, f.item(level, varying))
	}
	return func() (text string) {
		for _, next := range makers {
			text += next()
		}
		return text
	}
}

func (f *familyInventor) item(level int, varying bool) func() string {
	repeat := func(n int, element func() string) (text string) {
		for range n {
			text += element()
		}
		return text
	}
	switch kind := f.IntN(7); {
	case kind == 0 && level < 15:
		f.declare(level, "OCCURS 2")
		element := f.items(level+5, false)
		return func() string { return repeat(2, element) }
	case kind <= 2 && varying:
		f.declare(level, "OCCURS 0 TO 3 DEPENDING ON "+f.declare(level, "PIC 9"))
		element := f.items(level+5, level < 10)
		return func() string {
			n := f.IntN(4)
			return fmt.Sprint(n) + repeat(n, element)
		}
	case kind == 3:
		f.declare(level, "PIC X(3)")
		fmt.Fprintf(&f.book, "       %02d FILLER PIC X.\n", level)
		return f.oneOf([]string{"ABC ", "    ", `a," `}, []string{"AB\x00\x00", "XYZ?"})
	case kind == 4:
		f.declare(level, "PIC S9V99 COMP-3")
		return f.oneOf([]string{"\x12\x3C", "\x00\x1D"}, []string{"\x12\x3F", "\x00\x0D"})
	case kind == 5:
		f.declare(level, "COMP-2")
		return f.oneOf([]string{"\x41\x18\x00\x00\x00\x00\x00\x00"}, []string{"\x41\xFF\xFF\xFF\xFF\xFF\xFF\xF1"})
	}
	f.declare(level, "PIC 99")
	return f.oneOf([]string{"00", "42"}, []string{"  "})
}

// inventLayout declares the record types, as 01 levels or as views after a shared field.
func (f *familyInventor) inventLayout() {
	f.options = record.Options{RecordFormat: "v", CodePage: "ascii", Float: "hex"}
	shared := f.IntN(2) == 0
	if shared {
		f.book.WriteString("       01 REC.\n       02 KIND PIC X.\n       02 BODY PIC X(900).\n")
	}
	for i := range 2 + f.IntN(4) {
		if shared {
			fmt.Fprintf(&f.book, "       02 T%d REDEFINES BODY.\n", i)
		} else {
			fmt.Fprintf(&f.book, "       01 T%d.\n       05 KIND PIC X.\n", i)
		}
		f.bodies = append(f.bodies, f.items(5, !shared))
		f.options.When = append(f.options.When, fmt.Sprintf("T%d:KIND=%c", i, 'A'+i))
		parent := i - 1
		if i > 1 {
			parent = f.IntN(i+1) - 1
		}
		f.parents = append(f.parents, parent)
		if parent >= 0 {
			f.options.Parents = append(f.options.Parents, fmt.Sprintf("T%d:T%d", i, parent))
		}
	}
	if !shared && f.IntN(2) == 0 {
		f.book.WriteString("       01 HEAD.\n       05 TITLE-TEXT PIC X(4).\n       01 TAIL.\n       05 END-TEXT PIC X(3).\n")
		f.options.Header, f.options.Trailer = "HEAD", "TAIL"
	}
}

func (f *familyInventor) add(data string, parent int) {
	f.records = append(f.records, data)
	f.parentOf = append(f.parentOf, parent)
}

// addChildren adds some records, with their descendants, whose type has the given parent.
func (f *familyInventor) addChildren(parentType, parent, most int) {
	var types []int
	for i, of := range f.parents {
		if of == parentType {
			types = append(types, slices.Repeat([]int{i}, f.IntN(most+1))...)
		}
	}
	if f.untidy || parent < 0 {
		f.Shuffle(len(types), func(i, j int) { types[i], types[j] = types[j], types[i] })
	}
	for _, i := range types {
		f.add(string(rune('A'+i))+f.bodies[i](), parent)
		f.addChildren(i, len(f.records)-1, 2)
	}
}

// file returns the records, without the one at index omitted and its descendants.
func (f *familyInventor) file(omitted int) []byte {
	var file []byte
	gone := map[int]bool{omitted: omitted >= 0}
	for i, data := range f.records {
		gone[i] = gone[i] || gone[f.parentOf[i]]
		if size := len(data) + 4; !gone[i] {
			file = append(append(file, byte(size>>8), byte(size), 0, 0), data...)
		}
	}
	return file
}

func (f *familyInventor) compile(t *testing.T, onError string) *record.Plan {
	t.Helper()
	layout, err := copybook.Parse("family.cpy", []byte(f.book.String()), copybook.Options{})
	if err != nil {
		t.Fatal(err, "\n", f.book.String())
	}
	options := f.options
	options.OnError = onError
	p, err := record.Compile(layout, options)
	if err != nil {
		t.Fatal(err, "\n", f.book.String())
	}
	return p
}

func inventFamilies(seed uint64) *familyInventor {
	f := &familyInventor{Rand: rand.New(rand.NewPCG(seed, 17)), untidy: seed%2 == 1}
	f.inventLayout()
	if f.options.Header != "" {
		f.add("head", -1)
	}
	most := 6
	if seed < 2 {
		most = 3000 // enough for several chunks
	}
	f.add("A"+f.bodies[0](), -1)
	f.addChildren(-1, -1, most)
	if f.options.Trailer != "" {
		f.add("end", -1)
	}
	return f
}

// decodeToFolder writes the tables of a file, and returns their folder.
func decodeToFolder(t *testing.T, p *record.Plan, c record.Conversion, file []byte) string {
	t.Helper()
	tables := map[string]*bytes.Buffer{}
	create := func(table string) (io.Writer, error) {
		tables[table] = new(bytes.Buffer)
		return tables[table], nil
	}
	if _, err := p.DecodeTables(t.Context(), create, c, record.Stream("in", bytes.NewReader(file))); err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	for name, rows := range tables {
		if err := os.WriteFile(filepath.Join(folder, name+".rows"), rows.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func TestFamiliesRoundTrip(t *testing.T) {
	formats := []record.Format{record.JSONLines, record.JSON, record.CSV, record.TSV, columnar.Parquet{}, columnar.Arrow{}}
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			f := inventFamilies(seed)
			p, want := f.compile(t, ""), f.file(-1)
			for i, format := range formats {
				c := record.Conversion{Format: format, Lossless: f.untidy, Workers: 1 + i%3}
				var got bytes.Buffer
				summary, err := p.EncodeTables(t.Context(), &got, c, decodeToFolder(t, p, c, want))
				if err != nil || len(summary.Warnings) > 0 || !bytes.Equal(got.Bytes(), want) {
					t.Fatalf("tables of %#v: %v %q\n%s\n got %.400q\nwant %.400q", format, err, summary.Warnings, &f.book, &got, want)
				}
			}
			for _, format := range formats[:2] {
				c := record.Conversion{Format: format, Lossless: f.untidy}
				var nested, got bytes.Buffer
				if _, err := p.Decode(t.Context(), &nested, c, record.Stream("in", bytes.NewReader(want))); err != nil {
					t.Fatal(err)
				}
				_, err := p.Encode(t.Context(), &got, c, record.Stream("nested", &nested))
				if err != nil || !bytes.Equal(got.Bytes(), want) {
					t.Fatalf("nested %#v: %v\n%s\n got %.400q\nwant %.400q", format, err, &f.book, &got, want)
				}
			}
		})
	}
}

// editTypeTables changes the CSV of each record type.
func editTypeTables(t *testing.T, folder string, edit func(rows []byte) []byte) {
	t.Helper()
	types, _ := filepath.Glob(filepath.Join(folder, "[TH]*"))
	for _, path := range types {
		rows, err := os.ReadFile(path)
		if err == nil {
			err = os.WriteFile(path, edit(rows), 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

// A copy of a row, with no _record, comes just after the original's descendants.
func TestNewRowsFollowTheirFamilies(t *testing.T) {
	for seed := uint64(3); seed < 100; seed += 2 { // the untidy ones
		f := inventFamilies(seed)
		p := f.compile(t, "")
		c := record.Conversion{Format: record.CSV, Lossless: true}
		folder := decodeToFolder(t, p, c, f.file(-1))
		// A new row can have no OCCURS rows, so it is a copy of a record that has none.
		var occurs []byte
		paths, _ := filepath.Glob(filepath.Join(folder, "F*"))
		for _, path := range paths {
			rows, _ := os.ReadFile(path)
			occurs = append(occurs, rows...)
		}
		want := new(familyInventor)
		copied := map[string]bool{}
		var addFamily func(i int)
		addFamily = func(i int) {
			want.add(f.records[i], -1)
			for child := i + 1; child < len(f.records); child++ {
				if f.parentOf[child] == i {
					addFamily(child)
				}
			}
			isBody := f.records[i] != "head" && f.records[i] != "end"
			if isBody && f.IntN(2) == 0 && !bytes.Contains(occurs, fmt.Appendf(nil, "\n%d,", i+1)) {
				copied[fmt.Sprint(i+1)] = true
				want.add(f.records[i], -1)
			}
		}
		for i, parent := range f.parentOf {
			if parent < 0 {
				addFamily(i)
			}
		}
		editTypeTables(t, folder, func(rows []byte) (edited []byte) {
			for line := range bytes.Lines(rows) {
				edited = append(edited, line...)
				if comma := bytes.IndexByte(line, ','); copied[string(line[:comma])] {
					edited = append(edited, line[comma:]...)
				}
			}
			return edited
		})
		var got bytes.Buffer
		_, err := p.EncodeTables(t.Context(), &got, c, folder)
		if err != nil || !bytes.Equal(got.Bytes(), want.file(-1)) {
			t.Fatalf("seed %d: %v\n got %.400q\nwant %.400q", seed, err, &got, want.file(-1))
		}
	}
}

// Whichever record's row is deleted, just that record and its descendants are missing.
func TestDeletedRowTakesJustItsFamily(t *testing.T) {
	for seed := range uint64(60) {
		f := inventFamilies(seed)
		p := f.compile(t, "skip")
		c := record.Conversion{Format: record.CSV, Lossless: f.untidy}
		folder := decodeToFolder(t, p, c, f.file(-1))
		victim := f.IntN(len(f.records))
		row := regexp.MustCompile(fmt.Sprintf(`(?m)^%d,.*\n`, victim+1))
		editTypeTables(t, folder, func(rows []byte) []byte { return row.ReplaceAll(rows, nil) })
		var got bytes.Buffer
		_, err := p.EncodeTables(t.Context(), &got, c, folder)
		if want := f.file(victim); err != nil || !bytes.Equal(got.Bytes(), want) {
			t.Fatalf("seed %d, without record %d: %v\n got %.400q\nwant %.400q", seed, victim+1, err, &got, want)
		}
	}
}
