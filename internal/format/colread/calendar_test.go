package colread

import (
	"testing"
	"time"
)

func TestFromJulian(t *testing.T) {
	for days, want := range map[int64]string{
		-719164: "0001-01-01",
		-354280: "1000-01-01", // five days after the Gregorian one
		-354222: "1000-02-28",
		-354220: "1000-03-01", // only the Julian calendar has a leap day in 1000
		-141428: "1582-10-04",
		-141427: "1582-10-15",
		0:       "1970-01-01",
	} {
		if got := fromJulian(time.Unix(days*SecondsPerDay, 0).UTC()).Format(time.DateOnly); got != want {
			t.Errorf("day %d: got %s, want %s", days, got, want)
		}
	}
}
