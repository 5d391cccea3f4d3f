package arrow

import (
	"slices"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

// A metadataBuilder makes FlatBuffers. What it returns lasts until its next use.
//
// A FlatBuffer is built from its end to its start. So whatever a table refers to is built before
// the table, and the elements of a vector and the members of a struct come last to first. The last
// argument of a Prepend...Slot method is the field's default, which is left out.
//
// Where the format leaves the order open, it is that of arrow-go, and the bytes are the same.
type metadataBuilder struct {
	*flatbuffers.Builder
}

// A reference leads to something that has been built.
type reference = flatbuffers.UOffsetT

// maxFields is at least the number of fields of any table that is written here.
const maxFields = fieldMetadata + 1

func newMetadataBuilder() *metadataBuilder {
	return &metadataBuilder{Builder: flatbuffers.NewBuilder(0)}
}

func (b *metadataBuilder) schemaMessage(root *colbuf.Field) []byte {
	b.Reset()
	return b.finishMessage(headerSchema, b.schema(root), 0)
}

func (b *metadataBuilder) finishMessage(kind byte, header reference, bodySize int64) []byte {
	b.StartObject(maxFields)
	b.PrependInt16Slot(messageVersion, version5, 0)
	b.PrependByteSlot(messageHeaderType, kind, 0)
	b.PrependUOffsetTSlot(messageHeader, header, 0)
	b.PrependInt64Slot(messageBodyLength, bodySize, 0)
	b.Finish(b.EndObject())
	return b.FinishedBytes()
}

func (b *metadataBuilder) schema(root *colbuf.Field) reference {
	fields := b.tableVector(b.fields(root.Children))
	b.StartObject(maxFields)
	if machineIsBigEndian {
		b.PrependInt16Slot(schemaEndianness, orderBigEndian, 0)
	}
	b.PrependUOffsetTSlot(schemaFields, fields, 0)
	return b.EndObject()
}

func (b *metadataBuilder) fields(fields []*colbuf.Field) []reference {
	built := make([]reference, len(fields))
	for i, f := range fields {
		built[i] = b.field(f)
	}
	return built
}

func (b *metadataBuilder) field(f *colbuf.Field) reference {
	name := b.CreateString(f.Name)
	children := b.fields(f.Children)
	typeID, typ := b.fieldType(f, children)
	childVector := b.tableVector(children)

	b.StartObject(maxFields)
	b.PrependUOffsetTSlot(fieldName, name, 0)
	b.PrependBoolSlot(fieldNullable, true, false)
	b.PrependByteSlot(fieldTypeID, typeID, 0)
	b.PrependUOffsetTSlot(fieldType, typ, 0)
	b.PrependUOffsetTSlot(fieldChildren, childVector, 0)
	return b.EndObject()
}

// fieldType builds the table with the parameters of a field's type.
func (b *metadataBuilder) fieldType(f *colbuf.Field, children []reference) (id byte, parameters reference) {
	b.StartObject(maxFields)
	switch f.Type {
	case colbuf.Struct:
		id = typeStruct
		// No reader looks at these. They only keep the bytes the same as those of arrow-go.
		b.prependReferences(children)
	case colbuf.List:
		id = typeList
	case colbuf.String:
		id = typeUTF8
	case colbuf.Binary:
		id = typeBinary
	case colbuf.Bool:
		id = typeBool
	case colbuf.Int32, colbuf.Int64:
		id = typeInt
		b.PrependInt32Slot(intBitWidth, int32(8*f.Width), 0)
		b.PrependBoolSlot(intIsSigned, true, false)
	case colbuf.Decimal:
		id = typeDecimal
		b.PrependInt32Slot(decimalPrecision, int32(f.Precision), 0)
		b.PrependInt32Slot(decimalScale, int32(f.Scale), 0)
	case colbuf.Double:
		id = typeFloat
		b.PrependInt16Slot(floatPrecision, floatDouble, 0)
	case colbuf.Timestamp:
		const unitMicrosecond = 2
		id = typeTimestamp
		b.PrependInt16Slot(temporalUnit, unitMicrosecond, 0)
	case colbuf.Date:
		id = typeDate
		b.PrependInt16Slot(temporalUnit, unitDay, unitMillisecond)
	}
	return id, b.EndObject()
}

func (b *metadataBuilder) tableVector(tables []reference) reference {
	b.StartVector(offsetBytes, len(tables), offsetBytes)
	b.prependReferences(tables)
	return b.EndVector(len(tables))
}

func (b *metadataBuilder) prependReferences(tables []reference) {
	for _, t := range slices.Backward(tables) {
		b.PrependUOffsetT(t)
	}
}

func (b *metadataBuilder) batchMessage(batch *batch) []byte {
	b.Reset()
	b.StartVector(nodeBytes, len(batch.nodes), alignment)
	for _, n := range slices.Backward(batch.nodes) {
		b.PrependInt64(int64(n.nulls))
		b.PrependInt64(int64(n.length))
	}
	nodes := b.EndVector(len(batch.nodes))

	bodySize := int64(0)
	for _, buffer := range batch.buffers {
		bodySize += int64(roundUp(len(buffer), alignment))
	}
	b.StartVector(extentBytes, len(batch.buffers), alignment)
	offset := bodySize
	for _, buffer := range slices.Backward(batch.buffers) {
		offset -= int64(roundUp(len(buffer), alignment))
		b.PrependInt64(int64(len(buffer)))
		b.PrependInt64(offset)
	}
	extents := b.EndVector(len(batch.buffers))

	var compression reference
	if batch.compressed {
		b.StartObject(maxFields)
		b.PrependInt8Slot(compressionCodec, batch.codec, 0)
		compression = b.EndObject()
	}

	b.StartObject(maxFields)
	b.PrependInt64Slot(batchLength, int64(batch.rows), 0)
	b.PrependUOffsetTSlot(batchNodes, nodes, 0)
	b.PrependUOffsetTSlot(batchBuffers, extents, 0)
	b.PrependUOffsetTSlot(batchCompression, compression, 0)
	return b.finishMessage(headerBatch, b.EndObject(), bodySize)
}

func (b *metadataBuilder) footer(root *colbuf.Field, batches []block) []byte {
	b.Reset()
	schema := b.schema(root)
	dictionaryVector := b.blockVector(nil)
	batchVector := b.blockVector(batches)

	b.StartObject(maxFields)
	b.PrependInt16Slot(footerVersion, version5, 0)
	b.PrependUOffsetTSlot(footerSchema, schema, 0)
	b.PrependUOffsetTSlot(footerDictionaries, dictionaryVector, 0)
	b.PrependUOffsetTSlot(footerBatches, batchVector, 0)
	b.Finish(b.EndObject())
	return b.FinishedBytes()
}

func (b *metadataBuilder) blockVector(blocks []block) reference {
	b.StartVector(blockBytes, len(blocks), alignment)
	for _, block := range slices.Backward(blocks) {
		b.PrependInt64(block.bodySize)
		b.PrependInt64(block.metadataSize) // four bytes, and four of padding
		b.PrependInt64(block.offset)
	}
	return b.EndVector(len(blocks))
}
