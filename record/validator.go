package record

import (
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/plan"
)

// A validator notes a record's invalid values, as plan.Record.Validate does. It writes the
// values as text and throws that away, because the kernels do so several times as fast as the
// codecs check them.
type validator struct {
	templates []render.Template // by block
	text      []byte
}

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

func (v *validator) validate(r *plan.Record) {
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
