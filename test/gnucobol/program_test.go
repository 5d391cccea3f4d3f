package gnucobol_test

import (
	"fmt"
	"strconv"
	"strings"
)

// A fileKind is one of the compiler's file formats, and mfrec's name for it.
type fileKind struct {
	recfm, rdw string
	varseq     int // COB_VARSEQ_FORMAT
}

var (
	fixedFile     = fileKind{recfm: "f"}
	lineFile      = fileKind{recfm: "text"}
	variableFiles = []fileKind{{"v", "data", 0}, {"v", "be32", 1}, {"v", "le32", 2}, {"v", "be16", 3}}
)

// program returns COBOL source that writes each book's records to a file of the book's name.
// A run writes only the books that are meant for its COB_VARSEQ_FORMAT.
//
// A book's record lies over its file's record area, which has the same entries with every table
// at its largest. So the compiler alone decides all offsets and lengths.
func program(s setup, books []*book) string {
	var names, selects, files, records, steps strings.Builder
	if s.parse.DecimalComma {
		names.WriteString("CONFIGURATION SECTION.\nSPECIAL-NAMES. DECIMAL-POINT IS COMMA.\n")
	}
	for _, b := range books {
		name, organization, recording := b.root.name, "SEQUENTIAL", ""
		switch b.file.recfm {
		case "text":
			organization = "LINE SEQUENTIAL"
		case "v":
			recording = " RECORD VARYING FROM 1 TO 30000 DEPENDING ON RECORD-LENGTH"
		}
		fmt.Fprintf(&selects, "SELECT %s-FILE ASSIGN TO %[1]q ORGANIZATION %s.\n", name, organization)
		fmt.Fprintf(&files, "FD %s-FILE%s.\n%s", name, recording, b.root.source(1, asArea))
		records.WriteString(b.root.source(1, withNamedFillers))
		fmt.Fprintf(&steps, "IF VARSEQ = %d OPEN OUTPUT %s-FILE\n", b.file.varseq, name)
		fmt.Fprintf(&steps, "SET ADDRESS OF %s TO ADDRESS OF AREA-%[1]s\n%sCLOSE %[1]s-FILE.\n", name, b.statements)
	}
	return fmt.Sprintf(skeleton, &names, &selects, &files, &records, &steps)
}

const skeleton = `IDENTIFICATION DIVISION.
PROGRAM-ID. writer.
ENVIRONMENT DIVISION.
%sINPUT-OUTPUT SECTION.
FILE-CONTROL.
%sDATA DIVISION.
FILE SECTION.
%sWORKING-STORAGE SECTION.
01 VARSEQ PIC 9.
01 RECORD-LENGTH PIC 9(5).
LINKAGE SECTION.
%sPROCEDURE DIVISION.
ACCEPT VARSEQ FROM ENVIRONMENT "COB_VARSEQ_FORMAT".
%sSTOP RUN.
`

// An edition is one way to write out a copybook.
type edition int

const (
	asWritten        edition = iota // what mfrec reads
	withNamedFillers                // so that the program can give a FILLER its VALUE wherever it lies
	asArea                          // under other names, and with no DEPENDING ON
)

func (it *item) source(level int, e edition) string {
	prefix := map[edition]string{asArea: "AREA-"}[e]
	name := prefix + it.name
	if it.filler && (e != withNamedFillers || it.draw == nil) {
		name = "FILLER"
	}
	words := strings.Fields(strings.Replace(it.clauses, "REDEFINES ", "REDEFINES "+prefix, 1))
	if it.counter != nil && e != asArea {
		words = append(words, fmt.Sprintf("OCCURS %d TO %d DEPENDING ON %s", it.least, it.occurs, it.counter.name))
	} else if it.occurs > 0 {
		words = append(words, fmt.Sprintf("OCCURS %d", it.occurs))
	}
	text := fmt.Sprintf("%*s%02d %s.\n", level, "", level, strings.Join(append([]string{name}, words...), " "))
	for _, child := range it.children {
		text += child.source(level+1, e)
	}
	return text
}

// A row is one record in the making: the statements that fill it, and its counts.
type row struct {
	*generator
	statements strings.Builder
	counts     map[*item]int
}

func (r *row) say(format string, args ...any) { fmt.Fprintf(&r.statements, format+"\n", args...) }

// addRecord adds the statements that write one more record, and the line it should decode to.
func (g *generator) addRecord(b *book) {
	r := &row{generator: g, counts: map[*item]int{}}
	for _, table := range b.tables {
		r.counts[table.counter] = table.least + g.IntN(table.occurs-table.least+1)
	}
	r.say("MOVE SPACES TO AREA-%s", b.root.name)
	line := r.fill(b.root, nil)
	measured := b.root.name
	if b.odo == complexODO && !g.slides() {
		measured = "AREA-" + measured // the compiler's length would end inside the fields after a table
	}
	r.say("MOVE FUNCTION LENGTH (%s) TO RECORD-LENGTH WRITE AREA-%s", measured, b.root.name)
	b.statements, b.lines = b.statements+r.statements.String(), b.lines+line+"\n"
}

// fill moves values into all the elements of an item that are in use, and returns their JSON.
func (r *row) fill(it *item, subscripts []string) string {
	if it.occurs == 0 {
		return r.fillElement(it, subscripts)
	}
	count := it.occurs
	if it.counter != nil {
		count = r.counts[it.counter]
	}
	elements := make([]string, count)
	for i := range elements {
		elements[i] = r.fillElement(it, append(subscripts, strconv.Itoa(i+1)))
	}
	return "[" + strings.Join(elements, ",") + "]"
}

func (r *row) fillElement(it *item, subscripts []string) string {
	if len(it.children) > 0 {
		return r.fillGroup(it, subscripts)
	}
	if it.filler {
		if it.draw != nil {
			r.say("INITIALIZE %s ALL TO VALUE", reference(it, subscripts))
		}
		return ""
	}
	var v value
	if count, ok := r.counts[it]; ok {
		v = value{strconv.Itoa(count), strconv.Itoa(count)}
	} else {
		v = it.draw()
	}
	r.say("MOVE %s TO %s", v.literal, reference(it, subscripts))
	return v.json
}

func (r *row) fillGroup(group *item, subscripts []string) string {
	var members []string
	tag := "" // the last one moved, which picks among the views after it
	for _, child := range group.children {
		if child.tag != "" && child.tag != tag {
			continue
		}
		json := r.fill(child, subscripts)
		if child.isTag {
			tag = json
		}
		if !child.filler {
			members = append(members, fmt.Sprintf("%q:%s", child.name, json))
		}
	}
	return "{" + strings.Join(members, ",") + "}"
}

func reference(it *item, subscripts []string) string {
	if len(subscripts) == 0 {
		return it.name
	}
	return it.name + " (" + strings.Join(subscripts, " ") + ")"
}
