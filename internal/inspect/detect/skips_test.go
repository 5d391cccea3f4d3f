package detect_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestTextAloneDoesNotJustifyASkip(t *testing.T) {
	w := newWorld(1, "t")
	records := addresses(w, 200)
	file := join(records, bare)
	for lost := 1; lost < len(records[0]); lost++ {
		if d := examine(t, addressBook, file[lost:]); d.Sure {
			t.Errorf("%d bytes lost: accepted with %v", lost, d.Flags)
		}
	}

	label := w.text("HDR 2024-01-31 DAILY FEED  ")
	flag := fmt.Sprintf("--skip-bytes %d", len(label))
	d := examine(t, addressBook, append(label, file...))
	if d.Sure || !strings.Contains(d.Findings[0].Mend, flag) {
		t.Errorf("want a doubt that names %s, got %v", flag, d.Findings[0])
	}
}

func TestTextAloneDoesNotJustifyATrailer(t *testing.T) {
	w := newWorld(1, "t")
	var file []byte
	for i := range 200 {
		file = append(file, w.text(fmt.Sprintf("AB-%04d CD-%02d EF-%02d      %-20s%05d%010d", i, i%7, i%9, "BOSTON", i, 977*i))...)
	}
	if d := examine(t, addressBook, append(file, 0x1A)); !d.Sure {
		t.Errorf("an editor's last byte: got %v", d.Findings[0])
	}
	d := examine(t, addressBook, append(file, w.text("unusualcustomername")...))
	if d.Sure || !strings.Contains(d.Findings[0].Mend, "--skip-tail-bytes 19") {
		t.Errorf("want a doubt that names 19 bytes, got %v with %v", d.Findings[0], d.Flags)
	}
}
