package record_test

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/record"
)

// A crate is a container that exists only in these tests. After its magic number, each member
// has a line with its name, record format, record length and size, and then its bytes.
const crateMagic = "\x89CRATE\n"

func init() {
	source.Containers = append(source.Containers, &source.Container{
		Kind:       "crate",
		Signatures: []source.Signature{{Magic: crateMagic[1:], Offset: 1, Size: len(crateMagic), Valid: func(h []byte) bool { return h[0] == crateMagic[0] }}},
		Open: func(content io.Reader) (source.Members, error) {
			in := bufio.NewReader(content)
			_, err := in.Discard(len(crateMagic))
			return &crateReader{member: io.LimitedReader{R: in}}, err
		},
	})
}

type crateReader struct{ member io.LimitedReader }

func (c *crateReader) Next() (m source.Member, err error) {
	if _, err := io.Copy(io.Discard, &c.member); err != nil {
		return m, err
	}
	line, err := c.member.R.(*bufio.Reader).ReadString('\n')
	if line == "" {
		return m, err
	}
	if _, err := fmt.Sscanf(line, "%q %q %d %d", &m.Name, &m.Format.Name, &m.Format.Length, &c.member.N); err != nil {
		return m, errors.New("the crate is damaged")
	}
	m.Content = &c.member
	return m, nil
}

func member(name, recfm string, lrecl int, data []byte) []byte {
	return append(fmt.Appendf(nil, "%q %q %d %d\n", name, recfm, lrecl, len(data)), data...)
}

func crate(members ...[]byte) []byte { return append([]byte(crateMagic), bytes.Join(members, nil)...) }

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	must(w.Write(data))
	must(0, w.Close())
	return out.Bytes()
}

func TestAStatedFormatIsReadAsIfItWereGiven(t *testing.T) {
	eachSeed(t, func(t *testing.T, random *rand.Rand) {
		options := ledgerOptions(random)
		data := ledgerFile(random, options)
		if options.RecordFormat == "f" {
			options.RecordLength = pick(random, 6, 6, 12)
		}
		packed := crate(member("", options.RecordFormat, options.RecordLength, data))
		given := compileLines(t, ledger, options)
		options.RecordFormat, options.RecordLength = "", 0
		stated := compileLines(t, ledger, options)

		// A diagnosis depends on how much of a pipe has been read, so it is not compared.
		result := func(plan *record.Plan, c record.Conversion, data []byte) string {
			rows, r := decodeResult(t, plan, c, piped("in", data))
			s := r.Summary
			cause, _, _ := strings.Cut(r.Err, "\n")
			return fmt.Sprintln(rows, s.Read, s.Written, s.Filtered, s.Rejected, s.Faulty, s.Warnings, cause, r.Rejects)
		}
		c := record.Conversion{Lossless: random.IntN(3) == 0, Format: pick(random, record.JSONLines, record.CSV)}
		if diff := cmp.Diff(result(given, c, data), result(stated, c, packed)); diff != "" {
			t.Errorf("(-given +stated):\n%s", diff)
		}
	})
}

func TestEveryEntryPointReadsEachStream(t *testing.T) {
	plan := compileLines(t, "01 R. 05 N PIC 99.", record.Options{Member: "*"})
	data := gzipped(crate(
		member("V", "vb", 0, fromHex("00060000 F1F1 00060000 F2F2")),
		member("F", "fb", 3, fromHex("F3F340 F4F440")),
		member("INNER", "", 0, crate(member("GZ", "", 0, gzipped(fromHex("F5F5"))))),
	))

	t.Run("Decode", func(t *testing.T) {
		want := "_file,_record,N\nin(V),1,11\nin(V),2,22\nin(F),1,33\nin(F),2,44\nin(INNER)(GZ),1,55\n"
		c := record.Conversion{Format: record.CSV, WithFile: true, WithRecordNumber: true}
		if diff := cmp.Diff(want, decode(t, plan, c, data)); diff != "" {
			t.Error(diff)
		}
		if got := decode(t, plan, record.Conversion{Format: record.CSV, Skip: 1, Limit: 2}, data); got != "N\n22\n33\n" {
			t.Errorf("skip and limit gave %q", got)
		}
	})
	t.Run("DecodeTables", func(t *testing.T) {
		create := func(string) (io.Writer, error) { return io.Discard, nil }
		if _, err := plan.DecodeTables(t.Context(), create, record.Conversion{}, piped("in", data)); !strings.Contains(fmt.Sprint(err), "add --with-file") {
			t.Errorf("keys that would collide gave %v", err)
		}
		if s := must(plan.DecodeTables(t.Context(), create, record.Conversion{WithFile: true}, piped("in", data))); s.Written != 5 {
			t.Errorf("got %+v", s)
		}
	})
	t.Run("Reader", func(t *testing.T) {
		var got []int64
		for rec, err := range plan.NewReader(t.Context(), bytes.NewReader(data)).All() {
			got = append(got, must(rec, err).Number(), must(rec.Int64("N")))
		}
		if diff := cmp.Diff([]int64{1, 11, 2, 22, 1, 33, 2, 44, 1, 55}, got); diff != "" {
			t.Error(diff)
		}
	})
	t.Run("Check", func(t *testing.T) {
		report := must(plan.Check(t.Context(), record.CheckOptions{}, piped("in", data)))
		if !report.OK || len(report.Files) != 3 || report.Files[1].Name != "in(F)" || report.Fields[0].Sum != "165" {
			t.Errorf("got %+v", report)
		}
	})
	t.Run("Dump", func(t *testing.T) {
		var fields, hex strings.Builder
		must(0, plan.Dump(t.Context(), &fields, record.DumpOptions{Records: "1"}, piped("in", data)))
		must(0, record.HexDump(t.Context(), &hex, record.Options{Member: "*"}, record.DumpOptions{Limit: 1}, piped("in", data)))
		if got := fields.String(); !strings.Contains(got, "33") || !strings.Contains(got, "55") || strings.Contains(got, "44") {
			t.Errorf("got\n%s", got)
		}
		if got := hex.String(); !strings.Contains(got, "in(F): stopped after 1 record") {
			t.Errorf("got\n%s", got)
		}
	})
	t.Run("Detect", func(t *testing.T) {
		padded := crate(member("F", "fb", 4, bytes.Repeat(fromHex("F1F2F3F4"), 50)))
		d := must(record.Detect(plan.Layout(), record.Options{}, piped("in", padded)))
		if d.Options.RecordLength != 4 || d.Records != 50 {
			t.Errorf("got %+v", d)
		}
	})
	t.Run("Split", func(t *testing.T) {
		plain := crate(member("F", "fb", 2, bytes.Repeat(fromHex("F1F2"), 50)))
		ranges := must(plan.Split(t.Context(), piped("in", plain), 10))
		if diff := cmp.Diff([]record.Range{wholeRange(plain)}, ranges); diff != "" {
			t.Error(diff)
		}
	})
	t.Run("Encode", func(t *testing.T) {
		rows := crate(member("A", "", 0, []byte(`{"N":11}`)), member("B", "", 0, gzipped([]byte(`{"N":22}`))))
		if got := encode(t, plan, record.Conversion{}, string(rows)); !bytes.Equal(got, fromHex("F1F1 F2F2")) {
			t.Errorf("got %X", got)
		}
		if _, err := plan.Encode(t.Context(), io.Discard, record.Conversion{}, piped("in", data)); !strings.Contains(fmt.Sprint(err), "in(V) holds mainframe records") {
			t.Errorf("got %v", err)
		}
	})
}

func TestContainerErrors(t *testing.T) {
	fixed := crate(member("A", "fb", 2, fromHex("F1F1")))
	nested := fixed
	for range 4 {
		nested = crate(member("X", "", 0, nested))
	}
	for _, test := range []struct {
		options record.Options
		data    []byte
		want    string
	}{
		{record.Options{RecordFormat: "fb", RecordLength: 2}, fixed, "<nil>"},
		{record.Options{RecordFormat: "vb"}, fixed, "in(A) states that it has --recfm fb --lrecl 2, but the flags ask for --recfm vb"},
		{record.Options{RecordLength: 4}, fixed, "in(A) states that it has --recfm fb --lrecl 2, but the flags ask for --lrecl 4"},
		{record.Options{}, crate(member("A", "u", 0, nil)), "in(A) states that it has --recfm u, but"},
		{record.Options{}, crate(member("A", "fb", 2, fromHex("F1F1 F1"))), "in(A): record 2, offset 2"},
		{record.Options{}, crate(), "in: the crate file has no members"},
		{record.Options{}, append(bytes.Clone(fixed), "junk"...), "in: the crate is damaged"},
		{record.Options{}, nested, "in: containers are nested more than 4 deep"},
	} {
		_, result := decodeResult(t, compileLines(t, "01 R. 05 N PIC 99.", test.options), record.Conversion{}, piped("in", test.data))
		if !strings.HasPrefix(result.Err, test.want) {
			t.Errorf("got %s, want %s", result.Err, test.want)
		}
	}
}
