//go:build unix

package kernel

import (
	"bytes"
	"os"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/mfrec/mfrec/zoned"
)

// A fence is memory between two pages that fault when touched.
type fence []byte

func newFence(t *testing.T) fence {
	t.Helper()
	page := os.Getpagesize()
	size := max(page, 1<<16)
	mem, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := unix.Munmap(mem); err != nil {
			t.Error(err)
		}
	})
	inside := mem[page : page+size : page+size]
	if err := unix.Mprotect(inside, unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	return inside
}

// hold copies b, with spare capacity, right against one of the guard pages.
func (f fence) hold(b []byte, spare int, atStart bool) []byte {
	start := pick(atStart, 0, len(f)-len(b)-spare)
	return append(f[start:start:start+len(b)+spare], b...)
}

func TestBuffersAreNotOverrun(t *testing.T) {
	records, texts := newFence(t), newFence(t)
	for seed := range seeds() {
		g := newGenerator(seed)
		l := g.layout(false)
		p := l.compile()
		atStart := g.oneIn(5)

		rec := records.hold(g.records(l, 0, 2, false), oneOf(g, 0, overread, g.IntN(80)), atStart)
		dst := texts.hold(nil, oneOf(g, 1, 2)*p.room+overwrite-g.IntN(2), atStart)
		checkRun(t, l, p, dst, rec, 0, 2)

		want := g.records(l, 0, 1, true)
		in := []byte(l.render(want, 0, 1))
		for range 4 {
			got := records.hold(bytes.Repeat([]byte{0xEE}, l.size), 0, atStart)
			_, ok := p.Parse(got, texts.hold(in, g.IntN(140), atStart), 0, 0, 1)
			if !ok || !bytes.Equal(got, want) {
				t.Fatalf("%+v\non %q: %t\n got %X\nwant %X", l, in, ok, got, want)
			}
			checkParse(t, l, p, texts.hold(g.garble(in), g.IntN(140), atStart))
		}
	}
}

// The widest output comes from escapes, and the furthest reads from endless values.
func TestWorstCasesStayInBuffers(t *testing.T) {
	texts := newFence(t)
	fields := []testField{text(1), text(33), text(500), zonedOf(38, 1, zoned.Trailing), zonedOf(1, 38, zoned.Trailing), binaryOf(8, 0, zoned.Trailing)}
	for _, s := range []testStyle{jsonStyle, csvStyle} {
		for _, f := range fields {
			f.literal = "0123456789012345678901234567890"
			l := &layout{style: s, fields: []testField{f}, tail: "\n", size: f.size}
			p := l.compile()
			for _, b := range []byte{0x01, 0x7F, 0x9F, 0xF9} {
				checkRun(t, l, p, texts.hold(nil, p.room+overwrite, false), roomy(bytes.Repeat([]byte{b}, f.size)), 0, 1)
			}
			for n := range 300 {
				digits := bytes.Repeat([]byte("1"), n)
				for _, start := range []string{"", `"`, `"é`, "-" + string(digits[:min(n, 62)]) + "."} {
					checkParse(t, l, p, texts.hold(append([]byte(f.literal+start), digits...), 0, false))
				}
			}
		}
	}
}
