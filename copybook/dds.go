package copybook

import "regexp"

// DDS, with which IBM i describes a file, has fixed columns: an A or nothing in 6, an R in 17 for a
// record format, and a name from 19. A field has an R in 29 or a length that ends in 34.
var (
	ddsRecord = regexp.MustCompile(`(?mi)^.{5}[A ] {10}R [A-Z$#@][\w$#@]*( |$)`)
	ddsField  = regexp.MustCompile(`(?mi)^.{5}[A ] {12}[A-Z$#@][\w$#@ ]{9}(R( |$)| [ \d]{4}\d)|\bPFILE\(`)
)

// explainDDS replaces the error from source that turns out to be DDS.
func explainDDS(name, text string, err error) error {
	if !ddsRecord.MatchString(text) || !ddsField.MatchString(text) {
		return err
	}
	return errorInFile(name, "this is DDS source from IBM i, which is not read; compile a COBOL program there that has "+
		"COPY DDS-ALL-FORMATS OF the file, save the record from its listing as the copybook, and add --dialect ibmi")
}
