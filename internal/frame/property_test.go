package frame

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
)

// chunks is a pipe that delivers pieces of random size.
type chunks struct {
	data []byte
	rng  *rand.Rand
	most int
}

func (c *chunks) Read(p []byte) (int, error) {
	if len(c.data) == 0 {
		return 0, io.EOF
	}
	n := copy(p[:min(len(p), 1+c.rng.IntN(c.most))], c.data)
	c.data = c.data[n:]
	return n, nil
}

func allConfigs() []Config {
	all := []Config{
		{Format: Fixed}, {Format: Fixed, LineEnd: "crlf"}, {Format: Fixed, LineEnd: "nl", EBCDIC: true},
		{Format: Text}, {Format: Text, LineEnd: "crlf"}, {Format: Text, EBCDIC: true}, {Format: Text, EBCDIC: true, LineEnd: "lf"},
		{Format: MicroFocus}, {Format: MicroFocus, MaxLength: 5000}, {Format: Layout, Measure: firstByte},
		{Format: Spanned}, {Format: Spanned, BlockSize: 30}, {Format: Spanned, BlockSize: 30, BDW: WithoutBDW},
		{Format: Spanned, BlockSize: 50, RDW: "data"}, {Format: Blocked, BlockSize: 70000},
	}
	for _, rdw := range rdwNames() {
		all = append(all,
			Config{Format: Variable, RDW: rdw}, Config{Format: Variable, RDW: rdw, Adjust: -2},
			Config{Format: Blocked, RDW: rdw, BlockSize: 260}, Config{Format: Blocked, RDW: rdw, BDW: WithoutBDW})
	}
	return all
}

func randomRecords(rng *rand.Rand, c Config, longest int) []string {
	records := make([]string, rng.IntN(40))
	for i := range records {
		n := rng.IntN(longest + 1)
		if c.Format == Fixed {
			n = longest
		} else if c.Format == Layout || c.format().blocks && c.RDW != "" && c.RDW != "ibm" {
			n = max(n, 1) // an empty record's header is all zeros, which is no sign of a block
		}
		rec := make([]byte, n)
		for j := range rec {
			if rec[j] = byte(rng.IntN(256)); c.Format == Text {
				rec[j] = 0x40 + rec[j]%0x80
			}
		}
		if c.Format == Layout {
			rec[0] = byte(n)
		}
		records[i] = string(rec)
	}
	return records
}

func TestWriteThenRead(t *testing.T) {
	for n, c := range allConfigs() {
		for seed := range uint64(60) {
			rng := rand.New(rand.NewPCG(seed, uint64(n)))
			c := c
			c.Length = 1 + rng.IntN(200)
			c.MaxLength = cmp.Or(c.MaxLength, c.Length)
			want := randomRecords(rng, c, c.Length)
			file, err := writeAll(c, want)
			if err != nil {
				t.Fatalf("%+v: %v", c, err)
			}
			// The reader must find these for itself.
			if c.BDW = ""; c.Format == Text {
				c.LineEnd = ""
			}
			c.MarkLast, c.SkipBytes, c.SkipTailBytes = rng.IntN(2) == 0, rng.Int64N(3), rng.Int64N(3)*40
			file = slices.Concat(make([]byte, c.SkipBytes), file, make([]byte, c.SkipTailBytes))

			whole, err := readAll(t, bytes.NewReader(file), c, rng.IntN(500))
			if err != nil || !slices.Equal(dataOf(whole), want) {
				t.Fatalf("seed %d, %+v: read %d of %d records, %v", seed, c, len(whole), len(want), err)
			}
			piped, err := readAll(t, &chunks{file, rng, 1 + rng.IntN(300)}, c, rng.IntN(500))
			if err != nil || !slices.Equal(piped, whole) {
				t.Fatalf("seed %d, %+v: a pipe gives other records, %v", seed, c, err)
			}
			checkPlaces(t, c, file, whole)
			checkRanges(t, c, file[:len(file)-int(c.SkipTailBytes)], whole, rng)
		}
	}
}

func checkPlaces(t *testing.T, c Config, file []byte, all []found) {
	t.Helper()
	for i, f := range all {
		if f.Number != int64(i+1) || f.Last != (c.MarkLast && i == len(all)-1) || f.Offset > f.FirstAt ||
			f.Data != "" && (file[f.FirstAt] != f.Data[0] || file[f.EndAt] != f.Data[len(f.Data)-1]) {
			t.Fatalf("%+v: record %d of %d is misplaced: %+v", c, i+1, len(all), f)
		}
	}
}

// checkRanges cuts the file at random boundaries, and reads each part alone.
func checkRanges(t *testing.T, c Config, file []byte, all []found, rng *rand.Rand) {
	t.Helper()
	c.SkipTailBytes = 0
	end := len(all)
	for i := end - 1; i >= 0; i-- {
		if i > 0 && (all[i].Start < 0 || rng.IntN(3) > 0) {
			continue
		}
		if c.FirstRecord, c.FirstOffset = int64(i+1), all[i].Start; i == 0 {
			c.FirstOffset = 0
		}
		got, err := readAll(t, bytes.NewReader(file[c.FirstOffset:]), c, 0)
		same := func(a, b found) bool { return a.Data == b.Data && a.Number == b.Number && a.Offset == b.Offset }
		if err != nil || !slices.EqualFunc(got, all[i:end], same) {
			t.Fatalf("%+v: the range gives %d records for %d, %v", c, len(got), end-i, err)
		}
		file, end = file[:c.FirstOffset], i
	}
}

// FuzzReader checks that any input gives records or an Error, and the same from a pipe as from a file.
func FuzzReader(f *testing.F) {
	configs := allConfigs()
	for i, c := range configs {
		c.Length, c.MaxLength = 12, 12
		file, _ := writeAll(c, randomRecords(rand.New(rand.NewPCG(1, uint64(i))), c, 12))
		f.Add(file, uint8(i), uint8(11), uint8(i))
	}
	f.Fuzz(func(t *testing.T, file []byte, config, length, seed uint8) {
		c := configs[int(config)%len(configs)]
		c.Length, c.MaxLength, c.MarkLast = int(length)+1, int(length)+1, seed&1 == 0
		whole, err := readAll(t, bytes.NewReader(file), c, 0)
		piped, pipeErr := readAll(t, &chunks{file, rand.New(rand.NewPCG(uint64(seed), 0)), 9}, c, int(seed))
		e, isFault := errors.AsType[*Error](err)
		switch {
		case err != nil && !isFault || (err == nil) != (pipeErr == nil):
			t.Fatalf("file: %v\npipe: %v", err, pipeErr)
		case isFault && e.Record <= earlyRecords: // the records before it may have been withdrawn
		case !slices.Equal(whole, piped):
			t.Fatalf("file: %+v\npipe: %+v", whole, piped)
		case err == nil:
			checkPlaces(t, c, file, whole)
			checkRanges(t, c, file, whole, rand.New(rand.NewPCG(uint64(seed), 1)))
		}
	})
}
