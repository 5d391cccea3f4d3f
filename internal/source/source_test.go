package source

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(t *testing.T, path, text string) {
	t.Helper()
	o := must(Create(path, nil))
	defer o.Abort()
	must(io.WriteString(o, text))
	check(t, o.Commit())
}

// wantOnly checks that path holds text, and has nothing beside it.
func wantOnly(t *testing.T, path, text string) {
	t.Helper()
	if got, files := must(os.ReadFile(path)), must(os.ReadDir(filepath.Dir(path))); string(got) != text || len(files) != 1 {
		t.Errorf("the file holds %q, want %q; its folder has %v", got, text, files)
	}
}

func TestDecompress(t *testing.T) {
	// "hello" from GNU gzip and libbzip2, and as one raw block of RFC 8878.
	for compression, text := range map[string]string{
		Gzip:  "1f8b0800000000000003cb48cdc9c9070086a6103605000000",
		Bzip2: "425a68393141592653591931653d00000081000244a000219a68334d07338bb9229c28480c98b29e80",
		Zstd:  "28b52ffd200529000068656c6c6f",
	} {
		data := must(hex.DecodeString(text))
		twice := bytes.Repeat(data, 2)
		for _, in := range []io.Reader{bytes.NewReader(twice), iotest.OneByteReader(bytes.NewReader(twice))} {
			rd, got, err := Decompress(in)
			check(t, err)
			if content := must(io.ReadAll(rd)); got != compression || string(content) != "hellohello" {
				t.Errorf("%s: got %s, %q", compression, got, content)
			}
		}
		rd, _, err := Decompress(bytes.NewReader(data[:len(data)-2]))
		check(t, err)
		if _, err := io.ReadAll(rd); !errors.Is(err, io.ErrUnexpectedEOF) || !strings.Contains(err.Error(), compression) {
			t.Errorf("%s cut short: %v", compression, err)
		}
	}
}

func TestRecordsAreNotMistaken(t *testing.T) {
	for _, data := range []string{"", "\x1f", "\x1f\x8b\x00\x12\x3c", "\x1f\x8b\x08\x1c\x00\x00\x00\x00\x12\x3c\x40", "BZh9 and more text"} {
		rd, compression, err := Decompress(iotest.OneByteReader(strings.NewReader(data)))
		check(t, err)
		if got := must(io.ReadAll(rd)); compression != "" || string(got) != data {
			t.Errorf("%q: got %q as %q", data, got, compression)
		}
	}
	if _, _, err := Decompress(io.MultiReader(strings.NewReader("A"), iotest.ErrReader(io.ErrNoProgress))); err != nil {
		t.Errorf("read on after a byte that starts no signature: %v", err)
	}
}

func TestPlainFileKeepsRandomAccess(t *testing.T) {
	path := filepath.Join(t.TempDir(), "in")
	save(t, path, "ABCDEF")
	f := must(os.Open(path))
	defer func() { check(t, f.Close()) }()
	must(f.Seek(2, io.SeekStart))
	rd, _, err := Decompress(f)
	check(t, err)
	if _, ok := rd.(seekable); !ok || string(must(io.ReadAll(rd))) != "CDEF" {
		t.Errorf("%T lost random access or the offset", rd)
	}
}

func TestCompressedOutput(t *testing.T) {
	for name, want := range map[string]string{"a.csv.gz": Gzip, "a.csv.ZST": Zstd, "a.csv": ""} {
		for _, text := range []string{"", "hello"} {
			path := filepath.Join(t.TempDir(), name)
			save(t, path, text)
			rd, got, err := Decompress(bytes.NewReader(must(os.ReadFile(path))))
			check(t, err)
			if got != want || string(must(io.ReadAll(rd))) != text || StripCompression(name) != "a.csv" {
				t.Errorf("%s with %q: compression %q", name, text, got)
			}
		}
	}
	if _, err := Create(filepath.Join(t.TempDir(), "a.bz2"), nil); !errors.Is(err, ErrBzip2Output) {
		t.Errorf("a.bz2: %v", err)
	}
}

func TestAbortKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	save(t, path, "old")
	for _, abort := range []func(*Output){(*Output).Abort, func(*Output) { AbortAll() }} {
		o := must(Create(path, nil))
		must(io.WriteString(o, "new"))
		abort(o)
		wantOnly(t, path, "old")
		if o.Commit() == nil {
			t.Error("Commit succeeded after an abort")
		}
	}
	save(t, path, "new")
	wantOnly(t, path, "new")
}

func TestInputIsNotOverwritten(t *testing.T) {
	path, link := filepath.Join(t.TempDir(), "in"), filepath.Join(t.TempDir(), "link")
	save(t, path, "data")
	check(t, os.Link(path, link))
	stdin := os.Stdin
	os.Stdin = must(os.Open(path))
	defer func() { check(t, os.Stdin.Close()); os.Stdin = stdin }()
	for _, input := range []string{path, link, "-"} {
		if _, err := Create(path, []string{"missing", input}); !errors.Is(err, ErrOverwritesInput) {
			t.Errorf("input %s: %v", input, err)
		}
	}
	wantOnly(t, path, "data")
}

func TestErrorNamesTheOutput(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "out")
	if _, err := Create(path, nil); !errors.Is(err, os.ErrNotExist) || !strings.Contains(err.Error(), path+":") {
		t.Error(err)
	}
}

func TestAnInterruptRemovesOnlyANewFolder(t *testing.T) {
	old := t.TempDir()
	made := filepath.Join(t.TempDir(), "new")
	must(MakeFolder(old))
	must(MakeFolder(made))
	must(Create(filepath.Join(made, "table.csv"), nil))
	AbortAll()
	must(os.Stat(old))
	if _, err := os.Stat(made); err == nil {
		t.Error("the new folder is still there")
	}
}
