package record

import (
	"io"

	"github.com/mfrec/mfrec/internal/format/csv"
	"github.com/mfrec/mfrec/internal/format/json"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Format is what records are converted to and from. Its methods are mfrec's own business:
// use the formats of this package, or Parquet and Arrow from package columnar.
type Format interface {
	stream.Format
}

// The text formats. For input, JSONLines and JSON both take either form.
var (
	JSONLines Format = jsonFormat{}
	JSON      Format = jsonFormat{array: true}
	CSV       Format = csvFormat{}
	TSV       Format = csvFormat{delimiter: '\t'}
)

// jsonFormat is JSON Lines, or else one JSON array.
type jsonFormat struct{ array bool }

func (f jsonFormat) NewSink(w io.Writer, p *plan.Plan, o stream.Options) (stream.Sink, error) {
	if !p.Nests() {
		return json.NewSink(w, p, o, f.array), nil
	}
	return json.NewNested(w, p, o, f.array)
}

func (jsonFormat) NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	return json.NewSource(r, p, o)
}

func (jsonFormat) Flat() bool { return false }

// csvFormat is delimited text. A delimiter of 0 is a comma, or whatever an input turns out to use.
type csvFormat struct{ delimiter byte }

func (f csvFormat) NewSink(w io.Writer, p *plan.Plan, o stream.Options) (stream.Sink, error) {
	return csv.NewSink(w, p, f.delimited(o)), nil
}

func (f csvFormat) NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	return csv.NewSource(r, p, f.delimited(o))
}

// delimited fills in the format's delimiter, unless the user chose one.
func (f csvFormat) delimited(o stream.Options) stream.Options {
	if o.Delimiter == 0 {
		o.Delimiter = f.delimiter
	}
	return o
}

func (csvFormat) Flat() bool { return true }
