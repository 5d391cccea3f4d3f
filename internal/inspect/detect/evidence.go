package detect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// reportEvidence gives the reasons for a reading.
func (d *detector) reportEvidence(c *candidate) {
	if c.count == 0 || c.poor() && !c.coversFile() {
		return // nothing speaks for it
	}
	d.reportFraming(c)
	if c.isFixed() && c.framing.Length != c.plan.MaxLength {
		d.add(Note, topicLength, "", "The records have %d bytes, and the copybook describes %d.", c.framing.Length,
			c.plan.MaxLength)
	}
	if c.framing.Format == frame.Layout && d.Given.Format == "" && c.LengthField == "" && len(d.Given.Lengths) == 0 {
		d.add(Note, topicNoRDW, "Compare the record count with the sender's. To keep the RDWs, use FTP's quote site rdw.",
			"If the data set was V or VB, the transfer has stripped its length headers (RDWs); the layout makes up for them.")
	}
	d.reportFamily(c.ebcdic())
	if c.total.valid > 0 && len(c.faulty) == 0 {
		d.add(Evidence, topicFields, "",
			"Every field is valid in the %s sampled, with %s whose digits and signs could be checked.",
			plural(len(c.kept), "record"), plural(c.total.valid, "number"))
	}
	if c.Dialect != d.Given.Dialect {
		d.add(Evidence, topicDialect, "", "The fields fit as %s stores them: %s.", compilers[c.Dialect],
			storageDifference(c.layout, d.Layouts[0]))
	}
	if c.ODO != d.Given.ODO {
		d.add(Evidence, topicODO, "", "%s", tableModeMeanings[c.ODO])
	}
}

var tableModeMeanings = map[string]string{
	odoFixed: "Each DEPENDING ON table takes its largest size, whatever its count.",
	odoSlide: "What follows a DEPENDING ON table starts right after its last used element.",
}

var compilers = map[copybook.Dialect]string{
	copybook.IBM: "IBM's compiler", copybook.IBMi: "IBM i", copybook.MicroFocus: "Micro Focus", copybook.GnuCOBOL: "GnuCOBOL",
}

// storageDifference names the first field that two dialects store differently.
func storageDifference(chosen, usual *copybook.Layout) string {
	for i, record := range chosen.Records[:min(len(chosen.Records), len(usual.Records))] {
		items := slices.Collect(record.All())
		others := slices.Collect(usual.Records[i].All())
		for j, item := range items[:min(len(items), len(others))] {
			switch other := others[j]; {
			case item.Kind == copybook.Group:
				// One of its fields shows the difference better.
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

// reportFraming says how the records are found, and which bytes around them are skipped.
func (d *detector) reportFraming(c *candidate) {
	d.add(Evidence, topicFraming, "", "%s", d.describeFraming(c))
	const mend = "Make sure that they hold nothing you need."
	if n := c.SkipBytes; n != d.Given.SkipBytes {
		d.add(Note, topicSkip, mend, "The records start after %s of something else: %s.", plural(n, "byte"),
			clue.Show(d.Sample.Head[:n]))
	}
	if n := c.SkipTailBytes; n != d.Given.SkipTailBytes {
		d.add(Note, topicSkip, mend, "The file ends with %s after the last record: %s.", plural(n, "byte"),
			clue.Show(d.Sample.last(n)))
	}
}

func (d *detector) describeFraming(c *candidate) string {
	lengths := c.describeLengths()
	reach := fmt.Sprintf("through %s of %s", plural(c.count, "record"), lengths)
	if c.coversFile() && d.Sample.whole() {
		reach += ", exactly to the end of the file"
	}
	switch format := c.impliedFormat(); {
	case c.hasRDW():
		text := fmt.Sprintf("Each record starts with %s: the lengths lead %s.", c.rdwForm().Description, reach)
		if c.Adjust != 0 {
			text += fmt.Sprintf(" Each length needs %+d.", c.Adjust)
		}
		if c.blocked {
			text += " The records are in blocks, each with a header (BDW)."
		}
		if format == frame.Spanned {
			text += " Some records are split into segments."
		}
		return text
	case format == frame.MicroFocus:
		return fmt.Sprintf("The file has a Micro Focus header, and its lengths lead %s.", reach)
	case format == frame.Relative:
		return fmt.Sprintf("The file has the slots of a relative file, and the sample has %s.", plural(c.count, "live record"))
	case c.framing.BDW == frame.WithBDW:
		return fmt.Sprintf("The records have %s, and are in blocks, each with a header (BDW).", lengths)
	case c.InsertNull:
		return fmt.Sprintf("Each record is a line, with 00 before each control byte: the sample has %s of %s.",
			plural(c.count, "line"), lengths)
	case format == frame.Text:
		return fmt.Sprintf("Each record is a line: the sample has %s of %s.", plural(c.count, "line"), lengths)
	case c.LengthField != "":
		return fmt.Sprintf("Each record holds its own length: %s leads %s.", c.LengthField, reach)
	case len(c.Lengths) > 0:
		return fmt.Sprintf("The records have no headers, and the type of each gives its length: those lead %s.", reach)
	case format == frame.Layout:
		return fmt.Sprintf("The records have no headers: their own counts and types lead %s.", reach)
	case format != frame.Fixed: // one that is never proposed, and that the user gave
		return fmt.Sprintf("With --recfm %s, the file reads %s.", format, reach)
	case c.LineEnd != "":
		return fmt.Sprintf("The records have %s, and a line end (%s) was inserted after each.", lengths,
			strings.ToUpper(c.LineEnd))
	case c.coversFile() && d.Sample.Size > 0:
		size := d.dataSize(c.Reading)
		return fmt.Sprintf("The records have a fixed length: %s are exactly %s of %s.", plural(size, "byte"),
			plural(size/int64(c.longest), "record"), lengths)
	}
	return fmt.Sprintf("The records have a fixed length of %s.", lengths)
}

// reportFamily gives the share of bytes that speak for a character family, if more do than against it.
func (d *detector) reportFamily(ebcdic bool) {
	counts := clue.Count(d.body())
	name, otherName := "ASCII", "EBCDIC"
	own, others := counts.ASCII(), counts.EBCDIC()
	if ebcdic {
		name, otherName = otherName, name
		own, others = others, own
	}
	if own > others {
		d.add(Evidence, topicFamily, "",
			"The text is %[1]s: %[2]d%% of the bytes are %[1]s letters, digits or spaces, and %[3]d%% are %[4]s ones.",
			name, 100*own/len(d.body()), 100*others/len(d.body()), otherName)
	}
}
