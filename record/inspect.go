package record

import (
	"context"
	"math"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/pipeline"
	"github.com/mfrec/mfrec/internal/plan"
)

// attachable is a batch of rows that says where in the file each field lies, and so needs
// more than a stream.Row.
type attachable interface{ Attach(*frame.Batch) }

// newInspector returns a decoder that tolerates every fault, for a conversion that has been
// normalized. Its sink's rows must be attachable.
func (p *Plan) newInspector(core *plan.Plan, sink stream.Sink, c Conversion) *decoder {
	return &decoder{run: run{Conversion: c, onError: "null"}, plan: p, core: core, sink: sink}
}

// inspect passes the records of an input to the sink, and each batch in order to look. Unlike
// decodeInput it leaves every judgement to its caller: stopped says why the input could not be
// read to its end, and err is any other failure.
func (d *decoder) inspect(ctx context.Context, in *openInput, look func(*frame.Batch)) (stopped, err error) {
	reader, lineage := d.plan.newFrameReader(in), d.core.NewParentTracker()
	newBatch := func() *decodeBatch {
		b := d.newBatch()
		b.rows.(attachable).Attach(&b.Batch)
		if len(d.core.Segments) == 0 { // such rows heed Options.Where themselves
			b.clean, _ = b.rows.(stream.FastRows)
		}
		return b
	}
	read := func(b *decodeBatch) error {
		if err := reader.Next(&b.Batch); err != nil {
			return in.named(err)
		}
		return in.named(b.trace(lineage, in))
	}
	work := func(b *decodeBatch) {
		if b.err = in.named(b.Load()); b.err == nil {
			d.work(b, in, allowance{write: math.MaxInt64, faults: math.MaxInt64})
		}
	}
	stopped = pipeline.Run(ctx, d.Workers, newBatch, read, work, func(b *decodeBatch) error {
		if b.err != nil {
			return b.err
		}
		look(&b.Batch)
		err = d.write(b, in)
		return err
	})
	if err == nil {
		err = ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	return stopped, nil
}
