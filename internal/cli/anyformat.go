package cli

import (
	"bufio"
	"io"

	"github.com/mfrec/mfrec/internal/format/arrow"
	"github.com/mfrec/mfrec/internal/format/parquet"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

// anyFormat is the format of encode when there is no -f. It reads each input in the format
// that its content or its name shows.
type anyFormat struct{ record.Format }

func (anyFormat) NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	r, head, err := peek(r)
	if err != nil {
		return nil, err
	}
	format := record.CSV
	named, implied := formatByPath(o.Name)
	switch {
	case parquet.HasMagic(head):
		format = columnar.Parquet{}
	case arrow.HasMagic(head):
		format = columnar.Arrow{}
	case textin.LooksLikeJSON(head) && !o.NoColumnNames: // a first cell may start with a bracket
		format = record.JSONLines
	case len(head) == 0 && !named.binary: // an empty CSV file would lack its header
		format = record.JSONLines
	case implied:
		format = named.format
	}
	return format.NewSource(r, p, o)
}

// peek returns the first bytes of r, and a reader that still starts with them. A regular file is
// returned as it is, since Parquet needs to seek. From a pipe it waits for only a few bytes.
func peek(r io.Reader) (io.Reader, []byte, error) {
	const (
		least = 8    // enough for the magic number of any binary format
		most  = 4096 // enough to get past the white space before JSON
	)
	if file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok {
		if at, err := file.Seek(0, io.SeekCurrent); err == nil {
			head, err := io.ReadAll(io.NewSectionReader(file, at, most))
			return r, head, err
		}
	}
	buffered := bufio.NewReaderSize(r, most)
	if _, err := buffered.Peek(least); err != nil && err != io.EOF {
		return nil, nil, err
	}
	head, err := buffered.Peek(buffered.Buffered())
	return buffered, head, err
}
