package colread

import "time"

// gregorianStart is when the Gregorian calendar replaced the Julian one.
var gregorianStart = time.Date(1582, time.October, 15, 0, 0, 0, 0, time.UTC)

// fromJulian returns the time that Go writes as the Julian calendar writes t, which is in UTC.
// This is what Spark calls rebasing. It matters for 0001-01-01, which often stands for no date,
// and would otherwise be read as 0000-12-30.
func fromJulian(t time.Time) time.Time {
	if !t.Before(gregorianStart) {
		return t
	}
	// The Julian calendar repeats every four years. So find the day within such a cycle, and
	// name it by the years from 1972, which have the same leap day.
	const (
		cycleYears = 4
		cycleDays  = 4*365 + 1
		modelYear  = 1972
		// modelStart is the Julian calendar's 1 January 1972, in days since 1970.
		modelStart = 2*365 + 13
	)
	midnight := time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
	daysBefore := modelStart - midnight.Unix()/SecondsPerDay
	cycles := (daysBefore + cycleDays - 1) / cycleDays
	model := time.Date(modelYear, time.January, 1+int(cycles*cycleDays-daysBefore), 0, 0, 0, 0, time.UTC)
	return model.AddDate(-int(cycles)*cycleYears, 0, 0).Add(t.Sub(midnight))
}
