package kernel

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/mfrec/mfrec/zoned"
)

func inSequence(s testStyle, fields ...testField) *layout {
	l := &layout{style: s, tail: pick(s.JSON, "}\n", "\n")}
	for i, f := range fields {
		f.literal = pick(s.JSON, fmt.Sprintf(`%s"SAMPLE-FIELD-%04d":`, pick(i == 0, "{", ","), i), pick(i == 0, "", ","))
		if f.offset = l.size; f.kind == kindZoned {
			f.digits = f.size
		}
		l.size += f.size
		l.fields = append(l.fields, f)
	}
	return l
}

func textHeavy(s testStyle) *layout {
	return inSequence(s, text(16), text(2), zonedOf(4, 0, zoned.Unsigned), text(10), text(100), zonedOf(11, 2, zoned.Trailing),
		zonedOf(9, 0, zoned.Unsigned), text(50), text(50), text(10), text(16), text(26), text(26))
}

func packedHeavy(s testStyle) *layout {
	return inSequence(s, text(8), packed(3, 0, zoned.Trailing), packed(7, 0, zoned.Trailing), packed(3, 0, zoned.Trailing),
		packed(9, 0, zoned.Trailing), packed(11, 2, zoned.Trailing))
}

func sixOf(f testField) *layout { return inSequence(jsonStyle, slices.Repeat([]testField{f}, 6)...) }

// sampleRecords varies lengths and signs, so that branch prediction is not flattered.
func sampleRecords(l *layout, count int, alphabet string) []byte {
	g, letters := newGenerator(1), []rune(alphabet)
	var rec []byte
	for range count {
		for _, f := range l.fields {
			var value []byte
			if f.kind == kindText {
				value = bytes.Repeat([]byte{l.style.space()}, f.size)
				for i := range 1 + g.IntN(min(f.size, 48)) {
					value[i] = byte(slices.Index(l.style.Table[:], oneOf(g, letters...)))
				}
			}
			for value == nil {
				value = f.encode(l.style, big.NewInt(g.Int64()>>g.IntN(63)*oneOf[int64](g, 1, -1)))
			}
			rec = append(rec, value...)
		}
	}
	return roomy(rec)
}

func BenchmarkRecord(b *testing.B) {
	const count, letters = 4096, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789./"
	for _, sample := range []struct {
		name     string
		layout   *layout
		alphabet string
	}{
		{"text", textHeavy(jsonStyle), letters},
		{"text-csv", textHeavy(csvStyle), letters},
		{"accents", textHeavy(jsonStyle), letters + `éü"`},
		{"quotes-csv", textHeavy(csvStyle), letters + `,"`},
		{"packed", packedHeavy(jsonStyle), letters},
		{"packed-csv", packedHeavy(csvStyle), letters},
		{"packed18", sixOf(packed(18, 2, zoned.Trailing)), ""},
		{"zoned18", sixOf(zonedOf(18, 2, zoned.Trailing)), ""},
		{"packed31", sixOf(packed(31, 2, zoned.Trailing)), ""},
		{"binary4", sixOf(binaryOf(4, 0, zoned.Trailing)), ""},
		{"binary8", sixOf(binaryOf(8, 2, zoned.Trailing)), ""},
	} {
		l := sample.layout
		rec := sampleRecords(l, count, sample.alphabet)
		for name, p := range kernels(l.compile()) {
			b.Run(sample.name+"/run/"+name, func(b *testing.B) { benchmarkRun(b, p, rec, l.size) })
			b.Run(sample.name+"/parse/"+name, func(b *testing.B) { benchmarkParse(b, p, rec, l.size) })
		}
	}
}

func benchmarkRun(b *testing.B, p *Program, rec []byte, size int) {
	b.SetBytes(int64(size))
	out := make([]byte, 0, 1<<18)
	for i, at := 0, 0; i < b.N; i, at = i+1, at+size {
		if at == len(rec) {
			at = 0
		}
		if len(out) > 1<<17 {
			out = out[:0]
		}
		var stop int
		if out, stop = p.Run(out, rec, at, 0, 1, 0); stop >= 0 {
			b.Fatalf("stopped at field %d", stop)
		}
	}
}

func benchmarkParse(b *testing.B, p *Program, rec []byte, size int) {
	b.SetBytes(int64(size))
	in, out := roomy(runAll(p, nil, rec, 0, size, len(rec)/size)), make([]byte, size)
	b.ResetTimer()
	for i, at := 0, 0; i < b.N; i++ {
		used, ok := p.Parse(out, in[at:], 0, 0, 1)
		if !ok {
			b.Fatalf("failed at byte %d", at)
		}
		if at += used; at == len(in) {
			at = 0
		}
	}
}

func BenchmarkNewDialect(b *testing.B) {
	for b.Loop() {
		jsonStyle.dialect()
	}
}
