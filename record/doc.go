// Package record reads, writes and converts files of mainframe records.
//
// A mainframe file has no delimiters and does not describe itself. A copybook says where each
// field lies and how it is stored, and [Options] say what the copybook does not: the code
// page, how records are framed, and which field tells the kinds of record apart. [Load]
// compiles both into a [Plan], which does the rest:
//
//   - [Plan.Open] and [Plan.NewReader] read one [Record] at a time.
//   - [Plan.NewWriter] writes records and structs.
//   - [Plan.Decode] and [Plan.Encode] convert whole files to and from JSON or CSV, on every core.
//   - [Plan.DecodeTables] and [Plan.EncodeTables] do so with a flat table for each record type.
//   - [Plan.Schema] describes the result as a JSON Schema, SQL tables or Go structs.
//
// The options have the names and values of the mfrec command's flags, and the zero value of
// each is that flag's default: code page 037 and fixed-length records.
//
// # Fields
//
// Under the copybook
//
//	01 ORDER.
//	   05 ORDER-ID  PIC 9(6).
//	   05 CUSTOMER.
//	      10 NAME   PIC X(20).
//	   05 N         PIC 9.
//	   05 PRICE     PIC S9(5)V99 COMP-3 OCCURS 0 TO 3 DEPENDING ON N.
//
// a record has the fields ORDER-ID, NAME (or CUSTOMER.NAME) and N, and a table PRICE of N
// elements, which are indexed from 0:
//
//	name, err := rec.Text("NAME")
//	for i := range rec.Len("PRICE") {
//		price, err := rec.Decimal("PRICE", i)
//	}
//
// [Plan.Field] looks a name up once, and its result serves in place of the name.
//
// Numbers are exact. Nothing is rounded or cut to fit a Go type or a field: that is an error.
//
// # Null, absent and faulty
//
// A field is null if its bytes were never given a value, as a packed number that is all spaces
// was not. It is absent if it lies past the end of its table, or in a view (a REDEFINES, or
// one of several 01 levels) that Options.When rules out for this record. Neither is read as 0
// or "": getters return [ErrNull] or [ErrAbsent], and [Record.IsNull] and [Record.Has] ask first.
//
// Bytes that are invalid are a fault. A [Reader] checks all of a record before it returns it,
// and Options.OnError says whether a fault ends the file, makes the field null, or skips the
// record.
//
// # Structs
//
// [Record.Decode] fills a struct, and [Writer.Encode] writes one:
//
//	type Order struct {
//		ID       int32 `mfrec:"ORDER-ID"`
//		Customer struct{ Name string }
//		Price    []decimal.Decimal
//		Note     string `mfrec:"-"`
//	}
//
// Each exported field stands for the item that its tag names, or else the item of its own name,
// in any letter case and without hyphens. That item may lie at any depth in the struct's group.
// The struct need not have every item, but a field that names none is an error unless its tag
// is "-". The fields of an embedded struct count as the outer one's.
//
// A type must hold all that its item's bytes can, or binding fails with a *[BindError] before
// any value is stored. The check is made once for each plan and type.
//
//	string           any field, as JSON and CSV show it
//	[]byte           any field's bytes as stored, with no change of code page
//	int8 to uint64   a number with no decimals, if the type has the range and the sign
//	decimal.Decimal  any number
//	float64, float32 a floating-point field, such as COMP-2, to the nearest value
//	bool             BIT(1)
//	time.Time        a date under Options.Fields: midnight UTC; its own calendar day is written
//	a struct         a group
//	a slice          a table; an array will do if it has the table's fixed length
//
// A type with MarshalText and UnmarshalText methods is given the text of any field.
//
// A pointer or a slice is nil for what is null or absent. Any other type has no way to say so,
// and Decode returns ErrNull or ErrAbsent for that record, unless the tag has the option
// nullzero, as in `mfrec:"N,nullzero"`. Then the zero value stands for null in both directions.
// Null is written as Options.Null says, and a count that is null or left out of the struct is
// taken from its slice.
//
// Five tags of the outermost struct are special. Decode sets "_file" (string), "_record" and
// "_offset" (int64), "_parent" (*int64) and "_raw" ([]byte). If "_raw" is not nil, Encode starts
// from those bytes and changes only the fields that differ, which keeps FILLER and unusual signs.
//
// # Concurrency and memory
//
// A Plan and a [Field] are safe for concurrent use. A Reader, a [Writer] and a Record are each
// for one goroutine at a time.
//
// A Reader reuses its Record, and the bytes that [Record.Bytes] and [Record.Raw] return, at the
// next read. Strings, numbers, errors, decoded structs and the result of [Record.Clone] are the
// caller's to keep. Set, Write and Encode keep nothing that they are given.
package record
