package textin

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/internal/field"
)

func TestNormalize(t *testing.T) {
	money, rate := &field.Codec{Type: field.Decimal, Scale: 2}, &field.Codec{Type: field.Decimal, Scale: 3}
	const notNumber, ambiguous, otherMark = "!not a number", "!--decimal-mark point or", "!does not have the decimal mark"
	for _, test := range []struct {
		normalizer Normalizer
		codec      *field.Codec
		want       map[string]string // a value, or ! and part of the fault
	}{
		{Normalizer{}, money, map[string]string{
			"12": "12", "-0.50": "-0.50", " +7 ": "7", ".5": ".5", "1.5e3": "1.5e3", "1,5E-3": "1.5E-3", "1.234": "1.234",
			"12,5": "12.5", "0,123": "0.123", "1234,567": "1234.567", "1,234.5": "1234.5", "1.234,5": "1234.5",
			"1,234,567": "1234567", "1.234.567": "1234567", "1\u00A0234,5": "1234.5", "1 234": "1234", "1'234.50": "1234.50",
			"12,34,567.8": "1234567.8", "5-": "-5", "(1,234.50)": "-1234.50", "\u22125": "-5", "\u00A0": "",
			"1,234": ambiguous, "-12,000": ambiguous,
			"-": notNumber, ".": notNumber, "1,23.4": notNumber, "1,2345.6": notNumber, "1.2.3": notNumber, "12 34": notNumber,
			"1,234 567.8": notNumber, "1,234,56": notNumber, "(-5)": notNumber, "-5-": notNumber, "--5": notNumber, "1e": notNumber,
			"NaN": notNumber, "$5": notNumber, "5%": notNumber, "0x10": notNumber, "1,,234": notNumber, "()": notNumber,
		}},
		{Normalizer{DoubtPoint: true}, money, map[string]string{"1.234": ambiguous, "1.23": "1.23", "0.234": "0.234"}},
		{Normalizer{Mark: Point}, money, map[string]string{"1,234": "1234", "1.234": "1.234", "12,5": otherMark}},
		{Normalizer{Mark: Comma}, money, map[string]string{"1,234": "1.234", "1.234": "1234", "12.5": otherMark, "7": "7"}},
		{Normalizer{ProvedMark: Point}, money, map[string]string{"1,234": "1234", "12,5": "12.5"}},
		{Normalizer{ProvedMark: Point}, rate, map[string]string{"1,234": ambiguous, "1.234": "1.234"}},
		{Normalizer{ProvedMark: Comma, DoubtPoint: true}, money, map[string]string{"1.234": "1234"}},
		{Normalizer{ProvedMark: Comma, DoubtPoint: true}, rate, map[string]string{"1,234": "1.234", "1.234": ambiguous}},
		{Normalizer{}, &field.Codec{Type: field.Float}, map[string]string{"nan": "NaN", "-inf": "-Infinity", "+Infinity": "Infinity"}},
		{Normalizer{}, &field.Codec{Type: field.Bool}, map[string]string{"TRUE": "true", "1": "true", "0": "false", "False": "false", "2": "!not true or false"}},
		{Normalizer{}, &field.Codec{Type: field.Date}, map[string]string{
			"2024-01-31": "2024-01-31", "2024/1/2": "2024-01-02", "2024-01-31T00:00:00.000Z": "2024-01-31", "2024-01-31 0:00": "2024-01-31",
			"2024-01-31 10:00": "!time of day", "2024-01-31T00:00:00+02:00": "!zone",
			"01/02/2024": "!year first", "45322": "!year first", "2024-01": "!year first", "2024-01/02": "!year first", "2024-01-311": "!year first",
		}},
	} {
		for text, want := range test.want {
			got, fault := test.normalizer.Normalize(test.codec, []byte(text))
			if part, refused := strings.CutPrefix(want, "!"); refused && fault != nil && strings.Contains(fault.Error(), part) {
				continue
			}
			if fault != nil || string(got) != want {
				t.Errorf("mark %q, proved %q: %q gave %q, %v; want %q", test.normalizer.Mark, test.normalizer.ProvedMark, text, got, fault, want)
			}
		}
	}
}

func TestLooksRounded(t *testing.T) {
	for text, want := range map[string]bool{
		"1.23457E+15": true, "-1,23457E+11": true, "1E+15": true,
		"1.234567890123E+12": false, "1.5E+03": false, "1.5E-15": false, "SIZE+15": false, "1234567": false,
	} {
		if got := LooksRounded([]byte(text)); got != want {
			t.Errorf("LooksRounded(%q) = %v", text, got)
		}
	}
}

func TestNames(t *testing.T) {
	names := NewNames([]string{"ORDER-ID", "A-B", "AB", "T_1_11", "T_11_1", "PART-1-2"})
	for key, want := range map[string][]int{
		"ORDER-ID": {0}, "order_id": {0}, "orderId": {0}, "Order Id": {0}, "AB": {2}, "A-B": {1}, "a_b": {1, 2},
		"t_1_11": {3}, "t 11 1": {4}, "t111": nil, "part12": {5}, "part_1_2": {5}, "": nil,
	} {
		if diff := cmp.Diff(want, names.Find([]byte(key))); diff != "" {
			t.Errorf("%q: %s", key, diff)
		}
	}
	for key, want := range map[string]string{
		"ODRER-ID": `unknown key "ODRER-ID"; did you mean ORDER-ID?`,
		"a_b":      `the key "a_b" is ambiguous; write A-B or AB exactly`,
		"comment":  `unknown key "comment"; remove it, or use one of the layout's: ORDER-ID, A-B, AB, T_1_11, T_11_1, PART-1-2`,
	} {
		if got := names.Mismatch("key", []byte(key), names.Find([]byte(key))).Error(); got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
}
