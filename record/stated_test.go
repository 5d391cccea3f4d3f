package record_test

import (
	"bytes"
	"testing"

	"github.com/google/go-cmp/cmp"

	host "github.com/mfrec/mfrec/internal/source/sourcetest"
	"github.com/mfrec/mfrec/record"
)

func TestExtraBytesAfterAShortViewAreSeenUnderAStatedFormat(t *testing.T) {
	const book = "01 A. 05 T PIC X. 01 B. 05 T PIC X. 05 N PIC 99."
	records := [][]byte{fromHex("C1"), fromHex("C2F1F2"), fromHex("C1"), fromHex("C1F9"), fromHex("C2F3F4")}
	options := record.Options{When: []string{"A:T=A", "B:T=B"}}
	xmit := host.XMIT(host.DataSet{Format: host.VB, Length: 7, Records: records})
	gotRows, got := decodeResult(t, compileLines(t, book, options), record.Conversion{}, piped("in", xmit))
	options.RecordFormat = "v"
	wantRows, want := decodeResult(t, compileLines(t, book, options), record.Conversion{}, piped("in", host.WithRDWs(records)))
	if diff := cmp.Diff(want.Summary.Warnings, got.Summary.Warnings); diff != "" || gotRows != wantRows || len(got.Summary.Warnings) != 1 {
		t.Errorf("got %s with warnings %q (-given +stated):\n%s", gotRows, got.Summary.Warnings, diff)
	}
}

func TestARecordOfAContainerIsNeverTakenForABlock(t *testing.T) {
	likeABlock := fromHex("00060000 C1C2")
	xmit := host.XMIT(host.DataSet{Format: host.U, Records: [][]byte{likeABlock, likeABlock}})
	plan := compileLines(t, "01 R. 05 X PIC X(6).", record.Options{Fields: []string{"X=hex"}})
	got := bytes.ToUpper([]byte(decode(t, plan, record.Conversion{Format: record.CSV}, xmit)))
	if diff := cmp.Diff("X\n00060000C1C2\n00060000C1C2\n", string(got)); diff != "" {
		t.Error(diff)
	}
}
