package detect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
)

// describe gives the evidence for a reading.
func (q *inquiry) describe(t *trial) {
	if t.count == 0 || t.poor() && !t.framed() {
		return
	}
	q.describeFraming(t.Reading, t.division, t.framed())
	if t.stride() > 0 && t.framing.Length != t.plan.MaxLength {
		q.add(Note, "length", "", "The records have %d bytes, and the copybook describes %d.", t.framing.Length, t.plan.MaxLength)
	}
	if t.framing.Format == frame.Layout && q.Given.Format == "" && t.LengthField == "" {
		q.add(Note, "no-rdw", "Compare the record count with the sender's. To keep the RDWs, use FTP's quote site rdw.",
			"If the data set was V or VB, the transfer has stripped its length headers (RDWs); the layout makes up for them.")
	}
	q.describeFamily(t.ebcdic())
	if t.total.valid > 0 && len(t.faults) == 0 {
		q.add(Evidence, "fields", "", "Every field is valid in the %s sampled, with %s whose digits and signs could be checked.",
			plural(len(t.kept), "record"), plural(t.total.valid, "number"))
	}
	if t.Dialect != q.Given.Dialect {
		q.add(Evidence, "dialect", "", "The fields fit as %s stores them: %s.", compilers[t.Dialect], storageDifference(t.layout, q.Layouts[0]))
	}
	if t.ODO != q.Given.ODO {
		q.add(Evidence, "odo", "", "%s", map[string]string{
			"fixed": "Each DEPENDING ON table takes its largest size, whatever its count.",
			"slide": "What follows a DEPENDING ON table starts right after its last used element.",
		}[t.ODO])
	}
}

var compilers = map[copybook.Dialect]string{
	copybook.IBM: "IBM's compiler", copybook.IBMi: "IBM i", copybook.MicroFocus: "Micro Focus", copybook.GnuCOBOL: "GnuCOBOL",
}

// storageDifference names the first field that two dialects store differently.
func storageDifference(chosen, usual *copybook.Layout) string {
	for i, record := range chosen.Records[:min(len(chosen.Records), len(usual.Records))] {
		items, others := slices.Collect(record.All()), slices.Collect(usual.Records[i].All())
		for j, item := range items[:min(len(items), len(others))] {
			switch other := others[j]; {
			case item.Kind == copybook.Group:
			case item.Kind != other.Kind:
				return fmt.Sprintf("%s is %s, not %s", item.Name, item.Kind, other.Kind)
			case item.Length != other.Length:
				return fmt.Sprintf("%s takes %s, not %d", item.Name, plural(item.Length, "byte"), other.Length)
			case item.Offset != other.Offset:
				return fmt.Sprintf("%s is at offset %d, not %d", item.Name, item.Offset, other.Offset)
			case item.LittleEndian != other.LittleEndian && item.Length > 1:
				return item.Name + " has its bytes in the other order"
			}
		}
	}
	return "the sizes of groups differ"
}

func (q *inquiry) describeFraming(r Reading, d division, framed bool) {
	lengths := (&trial{division: d}).lengths()
	reach := fmt.Sprintf("through %s of %s", plural(d.count, "record"), lengths)
	if framed && q.Sample.whole() {
		reach += ", exactly to the end of the file"
	}
	var text string
	switch format := r.format(); {
	case r.hasHeaders():
		text = fmt.Sprintf("Each record starts with %s: the lengths lead %s.", formNamed(r.RDW).words, reach)
		if r.Adjust != 0 {
			text += fmt.Sprintf(" Each length needs %+d.", r.Adjust)
		}
		if d.blocked {
			text += " The records are in blocks, each with a header (BDW)."
		}
		if format == frame.Spanned {
			text += " Some records are split into segments."
		}
	case format == frame.MicroFocus:
		text = fmt.Sprintf("The file has a Micro Focus header, and its lengths lead %s.", reach)
	case format == frame.Text:
		text = fmt.Sprintf("Each record is a line: the sample has %s of %s.", plural(d.count, "line"), lengths)
	case r.LengthField != "":
		text = fmt.Sprintf("Each record holds its own length: %s leads %s.", r.LengthField, reach)
	case format == frame.Layout:
		text = fmt.Sprintf("The records have no headers: their own counts and types lead %s.", reach)
	case r.LineEnd != "":
		text = fmt.Sprintf("The records have %s, and a line end (%s) was inserted after each.", lengths, strings.ToUpper(r.LineEnd))
	case framed && q.Sample.Size > 0:
		size := q.dataSize(r)
		text = fmt.Sprintf("The records have a fixed length: %s are exactly %s of %s.", plural(size, "byte"), plural(size/int64(d.longest), "record"), lengths)
	default:
		text = fmt.Sprintf("The records have a fixed length of %s.", lengths)
	}
	q.add(Evidence, "framing", "", "%s", text)
	const mend = "Make sure that they hold nothing you need."
	if r.SkipBytes != q.Given.SkipBytes {
		q.add(Note, "skip", mend, "The records start after %s of something else: %s.", plural(r.SkipBytes, "byte"), show(q.Sample.Head[:r.SkipBytes]))
	}
	if r.SkipTailBytes != q.Given.SkipTailBytes {
		q.add(Note, "skip", mend, "The file ends with %s after the last record: %s.", plural(r.SkipTailBytes, "byte"), show(q.Sample.last(r.SkipTailBytes)))
	}
}

// show returns the first few bytes as text if they are that in either family, else in hex.
func show(data []byte) string {
	const most = 24
	more := ""
	if len(data) > most {
		data, more = data[:most], "..."
	}
	c, page := censusOf(data), asciiPage
	if c.ebcdic() > c.ascii() {
		page = ebcdicPage
	}
	if text, err := mustPage(page).Decode(nil, data); err == nil && 3*max(c.ebcdic(), c.ascii()) >= 2*len(data) {
		return fmt.Sprintf("%q%s", text, more)
	}
	return fmt.Sprintf("% X%s", data, more)
}

func (q *inquiry) describeFamily(ebcdic bool) {
	c := censusOf(q.body())
	own, others := c.ascii(), c.ebcdic()
	if ebcdic {
		own, others = others, own
	}
	if own > others {
		q.add(Evidence, "family", "", "The text is %[1]s: %[2]d%% of the bytes are %[1]s letters, digits or spaces, and %[3]d%% are %[4]s ones.",
			familyName(ebcdic), 100*own/len(q.body()), 100*others/len(q.body()), familyName(!ebcdic))
	}
}
