package parquet

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/format/colread"
)

// The keys by which Spark tells, in the footer, which calendar it has used for old dates.
const (
	sparkVersionKey     = "org.apache.spark.version"
	sparkLegacyKey      = "org.apache.spark.legacyDateTime"
	sparkLegacyInt96Key = "org.apache.spark.legacyINT96"
)

// julianLeaves reports, for each leaf of the schema, whether Spark wrote its old dates in the
// Julian calendar. It always did before version 3.0, or 3.1 for INT96. Later versions do when
// asked to, and leave a mark. They never do for a timestamp without a time zone.
func (f *footer) julianLeaves() []bool {
	var major, minor int
	_, err := fmt.Sscanf(f.properties[sparkVersionKey], "%d.%d", &major, &minor)
	bySpark := err == nil
	_, marked := f.properties[sparkLegacyKey]
	_, markedInt96 := f.properties[sparkLegacyInt96Key]
	dates := marked || bySpark && major < 3
	int96 := markedInt96 || bySpark && (major < 3 || major == 3 && minor == 0)

	var julian []bool
	for _, e := range f.schema {
		switch {
		case !e.hasType || e.children > 0:
		case e.physical == physicalInt96:
			julian = append(julian, int96)
		default:
			julian = append(julian, dates && !e.logical.local)
		}
	}
	return julian
}

// readProperty reads a KeyValue, and keeps it if it bears on the values.
func (f *footer) readProperty(t *thriftReader) {
	var key string
	for number := range t.fields(1) {
		switch number {
		case 1: // key
			key = t.string()
			if isWantedKey(key) {
				f.properties[key] = "" // a mark need have no value
			}
		case 2: // value
			if isWantedKey(key) {
				f.properties[key] = t.string()
			}
		}
	}
}

func isWantedKey(key string) bool {
	return key == colread.PandasKey || key == sparkVersionKey || key == sparkLegacyKey || key == sparkLegacyInt96Key
}
