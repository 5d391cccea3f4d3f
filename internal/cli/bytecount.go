package cli

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// A byteCount is a flag such as 4096, 64K or 1GiB.
type byteCount int64

func (c *byteCount) String() string { return strconv.FormatInt(int64(*c), 10) }

func (*byteCount) Type() string { return "bytes" }

// byteUnits gives the power of two that each unit stands for.
var byteUnits = map[string]int{
	"": 0, "b": 0, "k": 10, "kb": 10, "kib": 10, "m": 20, "mb": 20, "mib": 20,
	"g": 30, "gb": 30, "gib": 30, "t": 40, "tb": 40, "tib": 40,
}

func (c *byteCount) Set(text string) error {
	unit := strings.TrimLeft(text, "0123456789")
	shift, known := byteUnits[strings.ToLower(unit)]
	n, err := strconv.ParseInt(strings.TrimSuffix(text, unit), 10, 64)
	if err != nil || !known || n > math.MaxInt64>>shift {
		return errors.New("write a whole number of bytes, such as 4096, 64K, 128M or 1G")
	}
	*c = byteCount(n << shift)
	return nil
}
