package detect

import (
	"cmp"

	"github.com/mfrec/mfrec/internal/frame"
)

// This file recognises relative files. Their dead slots hold zeros or deleted records, which make
// valid fields, so the choice cannot be left to the scores.

// findRelative sets d.relative if the file has slots.
func (d *detector) findRelative() {
	size := d.dataSize(d.Given)
	if len(d.Layouts) == 0 {
		d.relative, _ = frame.FindRelative(d.body(), size, 0, d.Given.Length)
	}
	// A record's length depends on the dialect, so the file's own has the last word.
	for _, layout := range d.Layouts {
		p, _, err := d.Compile(layout, d.Given)
		if err != nil {
			continue
		}
		longest := cmp.Or(d.Given.Length, p.MaxLength)
		file, found := frame.FindRelative(d.body(), size, p.MinLength(), longest)
		if found && (d.relative.Dialect == "" || file.Dialect == string(layout.Dialect)) {
			d.relative = file
			d.relativeFits = file.Length == longest
		}
	}
}

// relativeFraming returns the framing of a relative file, unless the given flags ask for another.
func (d *detector) relativeFraming() (r Reading, ok bool) {
	r = Reading{Format: frame.Relative}
	if !d.relativeFits {
		r.Length = d.relative.Length
	}
	return r, d.relative.Dialect != "" && r.agreesWith(d.Given)
}

// reportNoRecord reports that no reading was found.
func (d *detector) reportNoRecord() {
	if _, ok := d.relativeFraming(); !ok {
		d.add(Mismatch, topicFraming, mendCopybook, "No record can be found in the file with these flags.")
		return
	}
	d.add(Mismatch, topicFraming, "Use --recfm relative --dialect "+d.relative.Dialect+", with a copybook of that length.",
		"The file is a relative file, whose slots hold %s.", plural(d.relative.Length, "byte"))
}
