package source_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/internal/source"
	host "github.com/mfrec/mfrec/internal/source/sourcetest"
)

type unpacked struct{ Name, OnHost, Content string }

// unpackAll reads every stream of an input, but no more than a fuzzer has time for.
func unpackAll(in io.Reader, u source.Unpacking) (all []unpacked, err error) {
	streams, err := source.Input{Name: "in", Reader: in, Unpacking: u}.Open()
	if err != nil {
		return nil, err
	}
	defer streams.Close()
	for {
		stream, err := streams.Next()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure
			return all, nil
		}
		if err != nil {
			return nil, err
		}
		const limit = 4 << 20
		content, err := io.ReadAll(io.LimitReader(stream.Content, limit))
		if err != nil || len(content) == limit {
			return nil, fmt.Errorf("after %d bytes: %w", len(content), err)
		}
		all = append(all, unpacked{stream.Name, stream.Format.OnHost, string(content)})
	}
}

// fileAndPipe returns data as a reader that can seek, and as one that gives little at a time.
func fileAndPipe(data []byte) map[string]io.Reader {
	return map[string]io.Reader{"file": bytes.NewReader(data), "pipe": iotest.HalfReader(bytes.NewReader(data))}
}

func expect(t *testing.T, data []byte, member string, want ...unpacked) {
	t.Helper()
	for kind, in := range fileAndPipe(data) {
		got, err := unpackAll(in, source.Unpacking{Member: member})
		if err != nil {
			t.Errorf("%s, member %q: %v", kind, member, err)
		} else if !slices.Equal(want, got) {
			t.Errorf("%s, member %q (-want +got):\n%.2000s", kind, member, cmp.Diff(want, got))
		}
	}
}

// someRecords are words and binary bytes. Their length is fixed, or else from 0 to length.
func someRecords(count, length int, variable bool) (records [][]byte) {
	random := rand.New(rand.NewPCG(uint64(count), uint64(length)))
	for range count {
		record := host.EBCDIC(fmt.Sprint("ORDER ", random.IntN(1e6), " ", random.IntN(30)), length)[:length]
		for range 4 {
			record[random.IntN(length)] = byte(random.Uint32())
		}
		if variable {
			record = record[:random.IntN(length+1)]
		}
		records = append(records, record)
	}
	return records
}

func joined(records [][]byte) string { return string(bytes.Join(records, nil)) }

func inCards(data []byte) [][]byte {
	return slices.Collect(slices.Chunk(append(data, make([]byte, (80-len(data)%80)%80)...), 80))
}

func gzipOf(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}

// zipOf takes names and contents in turn. Each member's sizes follow its data.
func zipOf(method uint16, files ...string) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		member, _ := w.CreateHeader(&zip.FileHeader{Name: file[0], Method: method})
		_, _ = io.WriteString(member, file[1])
	}
	_ = w.Close()
	return out.Bytes()
}

// rawZipOf stores one member whose sizes come first.
func rawZipOf(header zip.FileHeader, content string) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	header.CRC32 = crc32.ChecksumIEEE([]byte(content))
	header.CompressedSize64 = uint64(len(content))
	header.UncompressedSize64 = uint64(len(content))
	member, _ := w.CreateRaw(&header)
	_, _ = io.WriteString(member, content)
	_ = w.Close()
	return out.Bytes()
}

func TestTerse(t *testing.T) {
	for _, method := range []byte{host.Pack, host.Spack} {
		// 900 records take over twice as many codes as the dictionary has entries.
		for _, count := range []int{1, 3, 900} {
			fixed, variable := someRecords(count, 40, false), append(someRecords(count, 40, true), nil)
			expect(t, host.Terse(method, false, 40, nil), "", unpacked{"in", "RECFM=F LRECL=40", ""})
			expect(t, host.Terse(method, true, 40, nil), "", unpacked{"in", "RECFM=V LRECL=44", ""})
			expect(t, host.Terse(method, false, 40, fixed), "", unpacked{"in", "RECFM=F LRECL=40", joined(fixed)})
			expect(t, host.Terse(method, true, 40, variable), "", unpacked{"in", "RECFM=V LRECL=44", string(host.WithRDWs(variable))})
		}
		for _, filler := range []byte{0, 0x40} {
			same := bytes.Repeat([]byte{filler}, 200_000)
			expect(t, host.Terse(method, false, 100, [][]byte{same}), "", unpacked{"in", "RECFM=F LRECL=100", string(same)})
		}
	}
}

func TestRecordsThatStartLikeAContainerStayRecords(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noise := make([]byte, 4000)
	for i := range noise {
		noise[i] = byte(random.Uint32())
	}
	bodies := []string{
		joined(someRecords(50, 80, false)), joined(host.Cards("SMITH\nJONES")), string(noise), string(make([]byte, 1012)),
		strings.Repeat("\x01\x23\x4C", 99), strings.Repeat("\x00\x10\x00\x00\x00\x07", 99), strings.Repeat("plain text ", 50), "",
	}
	for _, start := range []string{"\x02\x00", "\x02\x01", "\x05\x00", "\x05\x01"} {
		for _, body := range bodies {
			data := start + "\x00\x50\x0C\x00\x6D\x10\x00\x00\x00\x00" + body
			expect(t, []byte(data), "", unpacked{"in", "", data})
		}
	}
	tersed := host.Terse(host.Pack, false, 40, someRecords(9, 40, false))
	got, err := unpackAll(bytes.NewReader(tersed), source.Unpacking{NoContainer: true})
	if err != nil || got[0].Content != string(tersed) {
		t.Errorf("with NoContainer: %v", err)
	}
}

func TestSequentialXMIT(t *testing.T) {
	message := host.DataSet{Format: host.VB, Length: 255, Message: true, Records: host.Cards("HELLO")}
	fixed, variable := someRecords(20, 600, false), someRecords(20, 600, true)
	many := joined(someRecords(300, 600, false)) // more than a variable record can hold
	for _, test := range []struct {
		format          byte
		records         [][]byte
		onHost, content string
	}{
		{host.FB, fixed, "RECFM=FB LRECL=600", joined(fixed)},
		{host.FB, [][]byte{[]byte(joined(fixed))}, "RECFM=FB LRECL=600", joined(fixed)},
		{host.FB, [][]byte{[]byte(many)}, "RECFM=FB LRECL=600", many},
		{host.FB, nil, "RECFM=FB LRECL=600", ""},
		{host.VB, variable, "RECFM=VB LRECL=600", string(host.WithRDWs(variable))},
		{host.U, fixed, "RECFM=U", string(host.WithRDWs(fixed))},
	} {
		data := host.DataSet{Name: "A.B", Format: test.format, Length: 600, Records: test.records}
		want := unpacked{"in(A.B)", test.onHost, test.content}
		expect(t, host.XMIT(data), "", want)
		expect(t, host.XMIT(message, data), "a.b", want)
	}
}

func TestXMITRecordsWithDescriptorWords(t *testing.T) {
	chain := host.WithRDWs(someRecords(3, 20, true))
	bare := host.XMIT(host.DataSet{Name: "A", Format: host.VB, Length: 84, Records: [][]byte{chain}})
	expect(t, bare, "", unpacked{"in(A)", "RECFM=VB LRECL=84", string(host.WithRDWs([][]byte{chain}))})

	const formatUnit = "\x00\x49\x00\x01\x00\x02\x50"
	worded := bytes.Replace(bare, []byte(formatUnit+"\x02"), []byte(formatUnit+"\x00"), 1)
	expect(t, worded, "", unpacked{"in(A)", "RECFM=VB LRECL=84", string(chain)})
}

func TestMemberWhoseFirstBlockIsDamaged(t *testing.T) {
	library := host.Library{Format: host.FB, Length: 80, Members: []host.Member{{Name: "A", Records: host.Cards("X")}}}
	data := library.DataSet()
	data.Records[len(data.Records)-1][0] = 0x10 // the flags of the block
	_, err := unpackAll(bytes.NewReader(host.XMIT(data)), source.Unpacking{})
	if err == nil || !strings.Contains(err.Error(), "a block has no valid header") {
		t.Errorf("got %v", err)
	}
}

func TestLibraries(t *testing.T) {
	for format, onHost := range map[byte]string{
		host.FB: "RECFM=FB LRECL=80", host.VB: "RECFM=VB LRECL=80", host.VBS: "RECFM=VBS LRECL=80", host.U: "RECFM=U",
	} {
		for _, pdse := range []bool{false, true} {
			library := host.Library{Format: format, Length: 80, PDSE: pdse}
			var want []unpacked
			for i, name := range []string{"ZED", "EMPTY", "", "LONG", "A$1", "M", "N"} {
				if pdse && name == "" {
					continue
				}
				records := someRecords([]int{2, 0, 4, 40, 1, 7, 3}[i], 80, format == host.VB)
				library.Members = append(library.Members, host.Member{Name: name, Records: records})
				content := string(host.WithRDWs(records))
				if format == host.FB {
					content = joined(records)
				}
				if name != "" {
					want = append(want, unpacked{"in(" + name + ")", onHost, content})
				}
			}
			library.Members[0].Alias = "ALIAS"
			data := host.XMIT(library.DataSet())
			expect(t, data, "*", want...)
			expect(t, data, "long", want[2])
			expect(t, data, "ALIAS", want[0])
			expect(t, data, "[MN]", want[4:]...)
			expect(t, host.Terse(host.Spack, true, 2000, library.DataSet().Records), "A$1", want[3])
		}
	}
}

func TestZip(t *testing.T) {
	// The content holds what a reader of a pipe could take for its end.
	content := strings.Repeat("PK\x07\x08 data ", 20_000) + string(zipOf(zip.Store, "x", "y"))
	for _, method := range []uint16{zip.Store, zip.Deflate} {
		littered := zipOf(method, "d/", "", "d/.DS_Store", "x", "d/a.dat", content, "__MACOSX/d/._a.dat", "x")
		expect(t, littered, "", unpacked{"in(d/a.dat)", "", content})
		several := zipOf(method, "read.me", "x", "d/a.dat", content, "b (1).dat", "", "c.gz", string(gzipOf([]byte("c"))))
		expect(t, several, "*.DAT", unpacked{"in(d/a.dat)", "", content}, unpacked{"in(b (1).dat)", "", ""})
		expect(t, gzipOf(several), "c.gz", unpacked{"in(c.gz)", "", "c"})
	}
	expect(t, rawZipOf(zip.FileHeader{Name: "a"}, content), "", unpacked{"in(a)", "", content})

	extra := binary.LittleEndian.AppendUint64([]byte{1, 0, 16, 0}, 3)
	zip64 := rawZipOf(zip.FileHeader{Name: "a", Extra: binary.LittleEndian.AppendUint64(extra, 3)}, "abc")
	copy(zip64[18:], bytes.Repeat([]byte{0xFF}, 8))
	expect(t, zip64, "", unpacked{"in(a)", "", "abc"})
}

func libraryOf(members ...host.Member) []byte {
	return host.XMIT(host.Library{Format: host.FB, Length: 80, Members: members}.DataSet())
}

func TestNesting(t *testing.T) {
	const fb = "RECFM=FB LRECL=80"
	a, b := host.Cards("A"), host.Cards("B")
	inner := libraryOf(host.Member{Name: "A", Records: a}, host.Member{Name: "B", Records: b})
	outer := libraryOf(host.Member{Name: "A", Records: b}, host.Member{Name: "INNER", Records: inCards(inner)},
		host.Member{Name: "GZ", Records: inCards(gzipOf([]byte("gz")))},
		host.Member{Name: "ZIP", Records: inCards(zipOf(zip.Deflate, "z", "zip"))})
	expect(t, outer, "A", unpacked{"in(A)", fb, joined(b)})
	expect(t, outer, "INNER(A)", unpacked{"in(INNER)(A)", fb, joined(a)})
	expect(t, outer, "GZ", unpacked{"in(GZ)", "", "gz"})
	expect(t, outer, "ZIP", unpacked{"in(ZIP)(z)", "", "zip"})
	expect(t, zipOf(zip.Deflate, "o.xmi", string(outer)), "INNER(B)", unpacked{"in(o.xmi)(INNER)(B)", fb, joined(b)})
	expect(t, gzipOf(host.Terse(host.Pack, false, 80, inCards(inner))), "B", unpacked{"in(B)", fb, joined(b)})
}

func TestContainersThatAreRefused(t *testing.T) {
	changed := func(data []byte, at int, to ...byte) []byte {
		data = bytes.Clone(data)
		copy(data[at:], to)
		return data
	}
	two := host.Library{Format: host.FB, Length: 80, Members: []host.Member{{Name: "A"}, {Name: "B"}}}
	lacking := two.DataSet()
	lacking.Records = lacking.Records[:len(lacking.Records)-1]
	library := host.XMIT(two.DataSet())
	tersed := host.Terse(host.Spack, false, 40, someRecords(50, 40, false))
	for _, test := range []struct {
		data         []byte
		member, want string
	}{
		{library, "", `several members: "A", "B"`},
		{library, "C", `no member matches "C"; there are: "A", "B"`},
		{zipOf(zip.Store, "a", "1", "b", "2"), "", `several members: "a", "b"`},
		{zipOf(zip.Store, "a", "1", "b", "2"), "c", `no member matches "c"; there are: "a", "b"`},
		{zipOf(zip.Store, "a", "1", "l", string(library)), "l", `several members: "l(A)", "l(B)"`},
		{[]byte("records"), "A", "none to choose from"},
		{zipOf(zip.Store), "", "has no members"},
		{changed(zipOf(zip.Store, "a", "123"), 31, '9'), "", "checksum"},
		{rawZipOf(zip.FileHeader{Name: "a", Flags: 1}, "x"), "", "encrypted"},
		{rawZipOf(zip.FileHeader{Name: "a", Method: 9}, "x"), "", "Deflate64"},
		{host.XMIT(lacking), "A", `member "B" is in its directory but has no data`},
		{host.XMIT(host.DataSet{Format: host.FB, Length: 80, Records: [][]byte{{1}}}), "", "stated length"},
		{host.XMIT(host.DataSet{Format: host.FB, Length: 80, Records: [][]byte{make([]byte, 80_001)}}), "", "stated length"},
		{host.XMIT(host.DataSet{Format: host.VB, Length: 84, Records: [][]byte{make([]byte, 85)}}), "", "longer than"},
		{host.XMIT(host.DataSet{Format: host.U, Records: [][]byte{make([]byte, 70_000)}}), "", "which is the limit"},
		{host.XMIT(host.DataSet{Format: host.FB, Length: 80, Utility: "AMSCIPHR"}), "", "enciphered"},
		{slices.Concat(library, library), "A", "joined"},
		{changed(tersed, 300, 0, 0, 0), "", "data follows its end mark"},
		{changed(tersed, 300, 0xFF, 0xFF, 0xFF), "", "stands for nothing"},
		{changed(tersed, 3, 41), "", "its last record has"},
	} {
		for kind, in := range fileAndPipe(test.data) {
			if _, err := unpackAll(in, source.Unpacking{Member: test.member}); !strings.Contains(fmt.Sprint(err), test.want) {
				t.Errorf("%s: got %v, want %s", kind, err, test.want)
			}
		}
	}
}

func sampleContainers() map[string][]byte {
	records := someRecords(8, 80, false)
	members := []host.Member{{Name: "A", Alias: "C", Records: records}, {Name: "B", Records: records[:1]}}
	return map[string][]byte{
		"terse pack":   host.Terse(host.Pack, false, 80, records),
		"terse spack":  host.Terse(host.Spack, true, 80, records),
		"xmit":         host.XMIT(host.DataSet{Name: "A", Format: host.VB, Length: 84, Records: records}),
		"xmit pds":     libraryOf(members...),
		"xmit pdse":    host.XMIT(host.Library{Format: host.VBS, Length: 84, PDSE: true, Members: members}.DataSet()),
		"zip stored":   zipOf(zip.Store, "A", joined(records), "B", "b"),
		"zip deflated": zipOf(zip.Deflate, "A", joined(records), "B", "b"),
		"zip sized":    rawZipOf(zip.FileHeader{Name: "A"}, joined(records)),
	}
}

func TestACutContainerIsAnErrorUnlessNothingIsLost(t *testing.T) {
	for name, data := range sampleContainers() {
		whole, err := unpackAll(bytes.NewReader(data), source.Unpacking{Member: "*"})
		if err != nil {
			t.Fatal(name, err)
		}
		const recognisable = 30
		for size := recognisable; size < len(data); size += 3 {
			for kind, in := range fileAndPipe(data[:size]) {
				if got, err := unpackAll(in, source.Unpacking{Member: "*"}); err == nil && !slices.Equal(got, whole) {
					t.Fatalf("%s, %s, cut to %d of %d bytes: no error", name, kind, size, len(data))
				}
			}
		}
	}
}

// fuzzContainer checks that nothing panics or hangs, and that a stated format is true.
func fuzzContainer(f *testing.F, kind string) {
	for name, data := range sampleContainers() {
		if strings.HasPrefix(name, kind) {
			f.Add(data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, in := range fileAndPipe(data) {
			all, _ := unpackAll(in, source.Unpacking{Member: "*"})
			for _, stream := range all {
				var letters string
				var length int
				_, _ = fmt.Sscanf(stream.OnHost, "RECFM=%s LRECL=%d", &letters, &length)
				for rest := stream.Content; letters != "" && rest != ""; rest = rest[length:] {
					if letters[0] != 'F' {
						length = int(rest[0])<<8 | int(rest[1])
					}
					if length == 0 || length > len(rest) {
						t.Fatalf("%s does not hold whole records of %s", stream.Name, stream.OnHost)
					}
				}
			}
		}
	})
}

func FuzzTerse(f *testing.F) { fuzzContainer(f, "terse") }
func FuzzXMIT(f *testing.F)  { fuzzContainer(f, "xmit") }
func FuzzZip(f *testing.F)   { fuzzContainer(f, "zip") }
