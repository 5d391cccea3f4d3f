package record

import (
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// A validatingSink is the sink of a Reader. It keeps nothing, since the caller takes the values
// from the record itself.
type validatingSink struct{ templates []render.Template }

func (s validatingSink) NewRows() stream.Rows   { return &validator{templates: s.templates} }
func (validatingSink) Write(stream.Rows) error  { return nil }
func (validatingSink) Close() ([]string, error) { return nil, nil }

// A validator notes a record's invalid values, as plan.Record.Validate does. It writes the
// values as text and throws that away, because the kernels do so several times as fast as the
// codecs check them.
type validator struct {
	templates []render.Template // by block
	text      []byte
}

// validatorTemplates returns a template for each block, with no text between its values.
func validatorTemplates(p *plan.Plan) []render.Template {
	style := render.Style(p)
	style.JSON = true
	dialect := kernel.NewDialect(style)
	templates := make([]render.Template, len(p.Blocks))
	for i, b := range p.Blocks {
		templates[i] = render.NewTemplate(dialect, b.Values, make([]string, len(b.Values)+1))
	}
	return templates
}

// Reset implements stream.Rows.
func (v *validator) Reset() {}

// Append implements stream.Rows.
func (v *validator) Append(row *stream.Row) {
	r := row.Record
	spans := r.Spans()
	for i := range spans {
		v.text = v.templates[spans[i].Block.ID].Append(v.text[:0], r, &spans[i], v)
	}
}

// AppendValue implements render.ValueWriter.
func (v *validator) AppendValue(dst []byte, r *plan.Record, c plan.Cell) []byte {
	dst, _ = r.Append(dst, c)
	return dst
}
