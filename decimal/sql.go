package decimal

import (
	"database/sql/driver"
	"errors"
	"fmt"
)

// Value implements [driver.Valuer]. It gives the database the text of d, which is exact.
func (d Decimal) Value() (driver.Value, error) { return d.String(), nil }

// Scan implements [database/sql.Scanner] for text and integers. It refuses a float, which may
// already have lost digits. For a column that can be NULL, use sql.Null[Decimal].
// On error d is unchanged.
func (d *Decimal) Scan(src any) error {
	switch v := src.(type) {
	case string:
		return d.UnmarshalText([]byte(v))
	case []byte:
		return d.UnmarshalText(v)
	case int64:
		*d = New(v, 0)
	case uint64:
		*d = FromUint128(0, v, false, 0)
	case nil:
		return errors.New("a decimal cannot hold NULL; scan into sql.Null[decimal.Decimal]")
	default:
		return fmt.Errorf("a decimal cannot be read exactly from a %T; cast the column to text", src)
	}
	return nil
}
