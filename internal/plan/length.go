package plan

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/mfrec/mfrec/internal/field"
)

// This file binds and reads --length-field, a field that holds the length of its own record.

// A lengthField holds its record's length, less adjust.
type lengthField struct {
	refs   []*reference // the same bytes, in each 01 level that has the field
	adjust int
}

// bindLengthField handles NAME, NAME+N and NAME-N.
func (p *Plan) bindLengthField(option string) error {
	parts, adjust, err := p.findLengthField(option)
	if err != nil {
		return err
	}
	if !sameBytes(parts) {
		return ambiguous(option, parts)
	}
	p.lengthField = &lengthField{adjust: adjust}
	for _, found := range parts {
		// The field is read before the record is walked, so it must never move.
		if err := checkUnsubscripted(found, p.top); err != nil {
			return err
		}
		if p.slidesBetween(nil, found) {
			return fmt.Errorf("%s follows a table of varying size", found.path())
		}
		ref, err := p.newReference(found, 0)
		if err != nil {
			return err
		}
		if err := ref.useAsCounter(); err != nil {
			return err
		}
		p.lengthField.refs = append(p.lengthField.refs, ref)
	}
	return nil
}

// findLengthField tries the whole option as a name first, because a name may itself end like an
// adjustment, as LEN-1 does.
func (p *Plan) findLengthField(option string) (parts []*part, adjust int, err error) {
	parts, err = p.findParts(option)
	if err == nil {
		return parts, 0, nil
	}
	match := regexp.MustCompile(`^(.+)([+-]\d{1,8})$`).FindStringSubmatch(option)
	if match == nil {
		return nil, 0, err
	}
	adjust, _ = strconv.Atoi(match[2]) // eight digits always fit
	parts, err = p.findParts(match[1])
	return parts, adjust, err
}

// read returns the length of the record that data starts with. If data ends before the field does,
// it returns a length that is longer than data, so that the caller sees a record that is cut off.
func (l *lengthField) read(data []byte) (int, error) {
	ref := l.refs[0]
	if ref.part.end > len(data) {
		return ref.part.end, nil
	}
	raw := data[ref.part.start:ref.part.end]
	n, err := readInteger(ref.codec, raw)
	n += l.adjust
	var cause string
	switch {
	case errors.Is(err, field.Null):
		cause = "it is blank"
	case err != nil:
		cause, _ = ref.codec.Explain(raw, err)
	case n < ref.part.end:
		cause = fmt.Sprintf("a length of %d would not even hold this field; "+
			"if it does not count the whole record, write NAME+N", n)
	default:
		return n, nil
	}
	return 0, fmt.Errorf("the length field %s (bytes % X): %s", ref.part.item.Name, raw, cause)
}

// agreesWith reports whether a whole record's length field holds its true length.
func (l *lengthField) agreesWith(record []byte) bool {
	n, err := l.read(record)
	return err == nil && n == len(record)
}
