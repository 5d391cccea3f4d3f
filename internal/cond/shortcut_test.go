package cond_test

import (
	"math/rand/v2"
	"testing"

	"github.com/mfrec/mfrec/internal/cond"
)

// Run takes a shortcut where it can. It must agree with Holds, which takes none.
func TestRunAgreesWithHolds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	number := func() string {
		whole := pick("0", "1", "12", "13", "1200", "1234567891", "2305843009213693951", "2305843009213693952", "9999999999999999999")
		return pick("", "-") + whole + pick("", "", "", ".5", ".49", ".495", ".01")
	}
	text := func() string { return pick("", "A", "AB", " A", "A B", "BAB", "AB C D E F G") }
	compared := 0
	for range 1500 {
		value := number
		picture := pick("S9(5)V99 COMP-3", "9(17) COMP-3", "S9(25) COMP-3", "9", "9(4)", "S9(15)V99", "S99 LEADING",
			"S9(18) COMP", "9(18) COMP", "S99V9 COMP", "S99PP")
		condition := "F" + pick("=", "!=", "<", "<=", ">", ">=") + number()
		switch random.IntN(6) {
		case 0:
			condition = pick("F is numeric", "F is not null", "F=", "F=1,12,", "F like '1%'")
		case 1, 2:
			value = text
			picture = pick("X", "XX", "X(12)")
			pattern := pick("", "%") + text() + pick("%", "%", " %", "_%", "")
			condition = pick("F='"+text()+"'", "F!=B,'"+text()+"'", "F like '"+pattern+"'", "F>A", "F is numeric")
		}
		test, codec, err := compile(t, "PIC "+picture, "", condition)
		if err != nil {
			continue // the field cannot hold the value
		}
		for range 100 {
			raw := make([]byte, codec.Size)
			if codec.Encode(raw, []byte(value())) != nil {
				continue
			}
			if random.IntN(3) == 0 {
				raw[random.IntN(len(raw))] = []byte{0x00, 0x40, 0xFF, byte(random.Uint32())}[random.IntN(4)]
			}
			var v cond.Value
			got, valid := test.Run(&v, raw)
			v.Read(codec, raw)
			if want := test.Holds(&v); got != want || valid != (v.Err == nil) {
				t.Fatalf("%s for % X in %s: Run gives %v, %v and Holds %v, %v", condition, raw, picture, got, valid, want, v.Err)
			}
			compared++
		}
	}
	if compared < 30_000 {
		t.Errorf("only %d values were compared", compared)
	}
}
