package frame

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func openTemp(t testing.TB, data []byte) *os.File {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func TestRegularFile(t *testing.T) {
	f := openTemp(t, []byte("-ABCDEF"))
	if _, err := f.Seek(1, io.SeekStart); err != nil {
		t.Fatal(err)
	}
	r := NewReader(f, Config{Length: 2})
	r.size = 4
	var first, second Batch
	if err := errors.Join(r.Next(&first), r.Next(&second), first.Load()); err != nil {
		t.Fatal(err)
	}
	if string(first.Head()) != "ABCD" || first.Last || !second.Last || second.First != 3 {
		t.Errorf("first batch %q, second starts at record %d", first.Head(), second.First)
	}
	if err := os.Truncate(f.Name(), 6); err != nil {
		t.Fatal(err)
	}
	if err := second.Load(); !errors.Is(err, errShrank) {
		t.Errorf("Load after the file shrank: %v", err)
	}
}

// stalled is a pipe whose writer has paused.
type stalled struct{ t *testing.T }

func (s stalled) Read([]byte) (int, error) {
	s.t.Error("waited for more input with a whole record in hand")
	return 0, io.EOF
}

func TestPipeDeliversWhatHasArrived(t *testing.T) {
	for _, c := range allConfigs() {
		if c.Length, c.MaxLength = 9, 9; c.Format == Layout {
			c.MaxLength = 8
		}
		records := slices.Repeat([]string{"\x09ABCDEFGH"}, 40)
		if !c.writesBlocks() {
			records = records[:1]
		}
		file, _ := writeAll(c, records)
		var b Batch
		if err := NewReader(io.MultiReader(bytes.NewReader(file), stalled{t}), c).Next(&b); err != nil || b.Len() != len(records) || t.Failed() {
			t.Fatalf("%+v: %d records, %v", c, b.Len(), err)
		}
	}
}

func TestInputErrorFollowsWholeRecords(t *testing.T) {
	in := io.MultiReader(strings.NewReader("A\nB\nC"), iotest.ErrReader(io.ErrUnexpectedEOF))
	got, err := readAll(t, in, Config{Format: Text, MarkLast: true}, 0)
	if !slices.Equal(dataOf(got), []string{"A", "B"}) || got[1].Last || !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// A failed checksum comes after the trailer, which must not be read as a record of another type.
func TestInputErrorWithholdsWhatMayBeTheLastRecord(t *testing.T) {
	for data, c := range map[string]Config{"A\nB\n": {Format: Text, MarkLast: true}, "AB": {Length: 1, MarkLast: true}} {
		got, err := readAll(t, io.MultiReader(strings.NewReader(data), iotest.ErrReader(io.ErrClosedPipe)), c, 0)
		if !slices.Equal(dataOf(got), []string{"A"}) || !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%q: got %+v, %v", data, got, err)
		}
	}
}

// endless repeats its bytes for ever.
type endless struct {
	data []byte
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.data[e.at:])
	e.at = (e.at + n) % len(e.data)
	return n, nil
}

func TestEndlessRecordIsRefused(t *testing.T) {
	for _, tt := range []struct {
		config     Config
		head, body string
	}{
		{Config{Format: Text}, "", "41"},
		{Config{Format: Text, EBCDIC: true}, "", "C1"},
		{Config{Format: Spanned}, "00040100", "00040300"},
		{Config{Format: Spanned}, "00040100", "01040300" + strings.Repeat("C1", 256)},
	} {
		in := io.MultiReader(bytes.NewReader(unhex(tt.head)), &endless{data: bytes.Repeat(unhex(tt.body), 4096)})
		if _, err := readAll(t, in, tt.config, 0); err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%+v: %v", tt.config, err)
		}
	}
}

func TestDeletedRecordsTakeNoMemory(t *testing.T) {
	file := slices.Concat(unhex(mfFile("307E0000")+"4002 'AB'"), bytes.Repeat(unhex("2002 'XX'"), 1<<19))
	var b Batch
	err := NewReader(bytes.NewReader(file), Config{Format: MicroFocus, MarkLast: true}).Next(&b)
	if err != nil || string(b.Record(0)) != "AB" || b.Offset(0) != 128 || !b.Last || cap(b.buf) > 4*batchSize {
		t.Errorf("%d records in a buffer of %d bytes, %v", b.Len(), cap(b.buf), err)
	}
}

func TestLongRecords(t *testing.T) {
	want := []string{"A", strings.Repeat("B", 3*batchSize), "C"}
	for _, c := range []Config{{Format: Spanned}, {Format: Variable, RDW: "be32"}, {Format: Text}, {Format: MicroFocus}} {
		c.MarkLast = true
		file, _ := writeAll(c, want)
		if got, err := readAll(t, bytes.NewReader(file), c, 0); err != nil || !slices.Equal(dataOf(got), want) {
			t.Errorf("%s: %d records, %v", c.Format, len(got), err)
		}
	}
}

// benchmarkFormats runs do for each format, on 16 MB of records of 40 to 120 bytes.
func benchmarkFormats(b *testing.B, do func(b *testing.B, c Config, records [][]byte, file []byte)) {
	for _, format := range []string{Fixed, Variable, Blocked, Spanned, Text, MicroFocus, Layout} {
		b.Run(format, func(b *testing.B) {
			c := Config{Format: format, Length: 120, MaxLength: 120, Measure: firstByte}
			rng := rand.New(rand.NewPCG(1, 2))
			var records [][]byte
			var texts []string
			for range 200_000 {
				n := 40 + rng.IntN(81)
				rec := bytes.Repeat([]byte{byte(n)}, n)
				records, texts = append(records, rec), append(texts, string(rec))
			}
			file, err := writeAll(c, texts)
			if err != nil {
				b.Fatal(err)
			}
			b.SetBytes(int64(len(file)))
			b.ReportAllocs()
			do(b, c, records, file)
		})
	}
}

func BenchmarkRead(b *testing.B) {
	benchmarkFormats(b, func(b *testing.B, c Config, records [][]byte, file []byte) {
		f := openTemp(b, file)
		var batch Batch
		for b.Loop() {
			r, n := NewReader(io.NewSectionReader(f, 0, int64(len(file))), c), 0
			for r.Next(&batch) == nil && batch.Load() == nil {
				n += batch.Len()
			}
			if n != len(records) {
				b.Fatalf("read %d of %d records", n, len(records))
			}
		}
	})
}

func BenchmarkWrite(b *testing.B) {
	benchmarkFormats(b, func(b *testing.B, c Config, records [][]byte, _ []byte) {
		var framed []byte
		appender := c.Appender()
		for b.Loop() {
			w := NewWriter(io.Discard, c)
			for batch := range slices.Chunk(records, 1000) {
				framed = framed[:0]
				for _, rec := range batch {
					framed, _ = appender.Append(framed, rec)
				}
				_ = w.Write(framed) // Close reports it
			}
			if err := w.Close(); err != nil {
				b.Fatal(err)
			}
		}
	})
}
