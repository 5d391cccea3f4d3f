package textin

import "testing"

func TestIsWideDouble(t *testing.T) {
	for text, want := range map[string]bool{
		"1.2E17": true, "-1.2345678901234568E17": true, "1.2e17": true, "9.007199254740992E15": true,
		"9.007199254740991E15": false, "1.2E15": false, "1.0E7": false, // a double holds these
		"1.23456789012345678E17": false, // more digits than a double shows
		"12.5E17":                false, "1.2E-7": false, "A.BE17": false, "1.2EXY": false, "123456": false,
	} {
		if got := IsWideDouble([]byte(text)); got != want {
			t.Errorf("IsWideDouble(%q) = %v", text, got)
		}
	}
}
