package plan

import (
	"cmp"
	"fmt"
	"strings"
)

// String returns the steps for decoding, one to a line, for tests and for debugging. The package
// comment has an example, and testdata has one for each kind of step.
//
// Offsets count from 0, and a range of bytes leaves out its end. "At r1+4" means 4 bytes past the
// base that the mark r1 saved.
func (p *Plan) String() string {
	var out printer
	out.steps(p.steps)
	for _, filter := range p.filters {
		out.line("where %s", filter)
	}
	out.recordLength(p)
	return out.text.String()
}

// EncodingString is like String, but returns the steps for encoding.
func (p *Plan) EncodingString() string {
	p.compileEncoding()
	var out printer
	out.steps(p.encodeSteps)
	out.recordLength(p)
	return out.text.String()
}

// A printer writes indented lines.
type printer struct {
	text  strings.Builder
	depth int
}

func (out *printer) line(format string, args ...any) {
	out.text.WriteString(strings.Repeat("  ", out.depth))
	fmt.Fprintf(&out.text, format+"\n", args...)
}

// indented runs body with its lines one level deeper.
func (out *printer) indented(body func()) {
	out.depth++
	body()
	out.depth--
}

func (out *printer) steps(steps []step) {
	for _, s := range steps {
		switch {
		case s.block != nil:
			out.block(s.block)
		case s.table != nil:
			out.table(s.table)
		case s.choice != nil:
			out.choice(s.choice)
		case s.sized != nil:
			out.sized(s.sized)
		case s.nullable != nil:
			out.line("null if %s, or else", formatConditions(s.nullable.part.nullIf))
			out.indented(func() { out.steps(s.nullable.value) })
		default:
			out.line("mark r%d", s.mark)
		}
	}
}

func (out *printer) block(b *Block) {
	switch {
	case b.end == 0:
		out.line("block %d: no bytes", b.ID)
	case b.need == 0:
		out.line("block %d: bytes %d-%d, optional", b.ID, b.start, b.end)
	case b.need < b.end:
		out.line("block %d: bytes %d-%d, optional from %d", b.ID, b.start, b.end, b.need)
	default:
		out.line("block %d: bytes %d-%d", b.ID, b.start, b.end)
	}
	out.indented(func() {
		for _, t := range b.Tokens {
			out.token(t)
		}
		for _, preset := range b.presets {
			if preset.err != nil {
				out.line("preset: offset %d, %v", preset.offset, preset.err)
			} else {
				out.line("preset: offset %d, x'%X'", preset.offset, preset.bytes)
			}
		}
	})
}

func (out *printer) token(t Token) {
	path := t.Node.Path(t.Slot)
	switch t.Kind {
	case Open:
		out.line("open %s: slot %d", path, t.Slot)
	case Close:
		out.line("close %s: slot %d", path, t.Slot)
	case Value:
		out.line("value %s: offset %d, size %d, slot %d, column %d", path, t.Offset, t.Codec.Size, t.Slot, t.Column)
	}
}

func (out *printer) table(t *tableStep) {
	dimension := t.part.dimension
	times := fmt.Sprintf("%d times", dimension.Max)
	if t.part.counter != nil {
		times = fmt.Sprintf("%d to %s by %s", dimension.Min, times, t.part.counter)
	}
	if t.part.hasCounts {
		times = fmt.Sprintf("%d to %s by %s", dimension.Min, times, t.part.counts)
	}
	out.line("table %s: %s, stride %d, slots %d, columns %d%s",
		t.part.item.Name, times, t.stride, t.slots, t.columns, formatSlides(t.slides))
	out.indented(func() { out.steps(t.body) })
}

func (out *printer) choice(c *choiceStep) {
	out.line("choice: bytes %d-%d", c.set.views[0].start, c.set.end)
	out.indented(func() {
		for _, view := range c.views {
			out.line("view %s: %s%s", view.part.item.Name, formatRule(view.part), formatSlides(view.slides))
			out.indented(func() { out.steps(view.steps) })
		}
	})
}

func (out *printer) sized(s *sizedStep) {
	out.line("string %s: 0 to %d characters by %s, stride %d",
		s.part.item.Name, s.most, s.part.counter, s.unit)
	out.indented(func() { out.block(s.block) })
}

func (out *printer) recordLength(p *Plan) {
	if p.lengths != nil {
		out.line("record length: %s", p.lengths)
	}
	l := p.lengthField
	if l == nil {
		return
	}
	for _, ref := range l.refs {
		out.line("record length: %s, plus %d", ref, l.adjust)
	}
}

// String names the field, and says where a walker finds it.
func (ref *reference) String() string {
	name := cmp.Or(ref.part.item.Name, "the record")
	if ref.register == 0 {
		return fmt.Sprintf("%s at %d", name, ref.part.start)
	}
	return fmt.Sprintf("%s at r%d+%d", name, ref.register, ref.part.start)
}

// formatRule says which records have a view.
func formatRule(view *part) string {
	switch {
	case view.position == firstRecord:
		return "first record"
	case view.position == lastRecord:
		return "last record"
	case view.when != nil:
		return "when " + formatConditions(view.when)
	case !view.isFallback():
		return "never"
	case view.set.chooses():
		return "otherwise"
	}
	return "always"
}

func formatConditions(alternatives []*condition) string {
	var texts []string
	for _, c := range alternatives {
		texts = append(texts, c.String())
	}
	return strings.Join(texts, " or ")
}

func formatSlides(slides bool) string {
	if slides {
		return ", slides"
	}
	return ""
}
