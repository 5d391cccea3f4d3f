package record

import (
	"cmp"

	"github.com/mfrec/mfrec/internal/keyword"
	"github.com/mfrec/mfrec/internal/names"
)

// Options holds keywords as the user spelled them. They are parsed here, once, and everything
// below works with typed constants. In every type the empty string stands for the default.

// An errorPolicy is a value of --on-error.
type errorPolicy string

const (
	onErrorFail errorPolicy = "fail"
	onErrorNull errorPolicy = "null"
	onErrorSkip errorPolicy = "skip"
)

// tolerates reports whether a run goes on after a faulty record.
func (p errorPolicy) tolerates() bool { return p == onErrorNull || p == onErrorSkip }

// An odoMode is a value of --odo, which says where the fields after a table with DEPENDING ON lie.
type odoMode string

const (
	odoSlide odoMode = "slide" // right after the last element in use
	odoFixed odoMode = "fixed" // after room for all the elements
)

// A shortPolicy is a value of --short, which says what a field past the end of its record is.
type shortPolicy string

const (
	shortError shortPolicy = "error"
	shortNull  shortPolicy = "null"
)

// keywords holds the parsed keywords of an Options. Those about single values are in field.Options.
type keywords struct {
	odo     odoMode
	names   names.Style
	short   shortPolicy
	onError errorPolicy
}

func (o *Options) parseKeywords() (keywords, error) {
	k := keywords{
		odo:     odoMode(o.ODO),
		names:   names.Style(o.Names),
		short:   shortPolicy(o.Short),
		onError: errorPolicy(o.OnError),
	}
	err := cmp.Or(
		keyword.Normalize(&k.odo, "odo", keyword.NoDefault, odoSlide, odoFixed),
		keyword.Normalize(&k.names, "names", names.Copybook, names.Snake, names.Camel),
		keyword.Normalize(&k.short, "short", shortError, shortNull),
		keyword.Normalize(&k.onError, "on-error", onErrorFail, onErrorNull, onErrorSkip),
	)
	return k, err
}
