package plan

import (
	"errors"
	"fmt"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
)

// An unpadded string, such as a VARCHAR under NOPAD, is a sized string whose counter is its own
// first bytes. So the walker slides what follows it, and its codec reads and writes the length.

// isUnpadded reports whether a part is such a string.
func (p *part) isUnpadded() bool { return p.kind == Leaf && p.item.Unpadded }

// prefixSize returns the bytes of a sized string that come before its characters.
func (p *part) prefixSize() int { return field.PrefixSize(p.item) }

// bindOwnCounter gives an unpadded string a counter that is no field of the layout.
func (p *Plan) bindOwnCounter(at *part) error {
	item := &copybook.Item{
		Name: "the length of " + at.item.Name, Kind: copybook.Binary,
		Offset: at.start, Length: at.prefixSize(), LittleEndian: at.item.LittleEndian,
	}
	ref, err := p.newReference(newPart(item, nil), p.markPresence(at))
	at.counter = ref
	p.hasSized = true
	return err
}

// slideUnpadded makes unpadded strings slide under FixedODO too, which is about tables.
func (p *Plan) slideUnpadded() error {
	if !p.Options.FixedODO || !p.top.contains((*part).isUnpadded) {
		return nil
	}
	hasCountedTable := p.top.contains(func(in *part) bool { return in.kind == Table && in.varies() })
	if p.Layout.Language != copybook.PLI && (hasCountedTable || len(p.Options.Counts) > 0) {
		return errors.New("--varchar nopad cannot go with tables that keep their full size; if they do not, give --odo slide")
	}
	p.Options.FixedODO = false
	return nil
}

// countUnpadded is Encoder.count for an unpadded string. Text that cannot be written gets all
// the room, so that the fault that it then causes names the field's true size.
func (e *Encoder) countUnpadded(of *part, most int) int {
	if of.node == nil {
		return 0
	}
	slot := e.at.slot + of.slot
	if e.values.Raw != nil && (!e.values.Has(slot) || e.values.isUnedited(slot)) {
		if old, found := e.original.Find(slot); found && !old.lost {
			return (old.Size - of.prefixSize()) / field.Unit(of.item) // so that its bytes are restored
		}
	}
	if e.values.state(slot) != given {
		return 0
	}
	n, err := of.codec.Measure(e.values.text(slot))
	if err != nil {
		return most
	}
	return min(n, most)
}

// storedSize returns how many bytes of the record the field at offset takes.
func (r *Record) storedSize(of *part, offset int) int {
	if !of.isUnpadded() {
		return of.codec.Size
	}
	stored, _ := of.codec.Stored(r.data[min(offset, len(r.data)):])
	return len(stored)
}

// repadded returns an unpadded string at its full size, as a condition needs it, or nil if the
// record lacks some of it. offset is that of the term. The result lasts until the next call.
func (r *Record) repadded(t *term, offset int) []byte {
	codec := t.ref.codec
	start := offset - t.skip
	stored, ok := codec.Stored(r.data[min(start, len(r.data)):])
	if !ok {
		return nil
	}
	r.paddedField = resize(r.paddedField, codec.Size)
	n := copy(r.paddedField, stored)
	blank := codec.Charset().Blank()
	for i := n; i < codec.Size; i++ {
		r.paddedField[i] = blank[i%len(blank)]
	}
	return r.paddedField[t.skip : t.skip+t.codec.Size]
}

// checkUnpaddedField refuses a --field that would read an unpadded string as something of fixed size.
func checkUnpaddedField(leaf *part) error {
	if leaf.isUnpadded() && !leaf.codec.IsVarying() {
		return fmt.Errorf("%s varies in length, so it can only be read as text, hex or in another code page", leaf.item.Name)
	}
	return nil
}
