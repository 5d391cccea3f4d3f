package charset_test

import "testing"

// The codes are those of ICU 72's uconv.
func TestAgreesWithICU(t *testing.T) {
	for _, tt := range []struct {
		set, data, text string
		written         string // if data is a one-way code
	}{
		{set: "big5", data: "\xAD\xBB\xB4\xE4", text: "香港"},
		{set: "big5", data: "\xFA\x40", text: "\uE000"},
		{set: "big5", data: "\xA2\xCC", text: "十", written: "\xA4\x51"},
		{set: "big5-hkscs", data: "\x9D\xEF\xAD\xBB", text: "嘅香"},
		{set: "big5-hkscs", data: "\x87\x45", text: "\U00027267"},
		{set: "shift-jis", data: "\xF0\x40\xF9\xFC", text: "\uE000\uE757"},
		{set: "shift-jis", data: "\xED\x40", text: "纊", written: "\xFA\x5C"},
		{set: "euc-jp", data: "\x8F\xB0\xA1\x8E\xB1", text: "丂ｱ"},
		{set: "949", data: "\xC9\xA1\x81\x41", text: "\uE000갂"},
		{set: "gbk", data: "\xAA\xA1\x80", text: "\uE000€"},
		{set: "gb18030", data: "\xAA\xA1\xA8\xBC\x81\x35\xF4\x37", text: "\uE000\u1E3F\uE7C7"},
		{set: "gb18030", data: "\x81\x30\x81\x30\x84\x31\xA4\x37", text: "\u0080\uFFFD"},
		{set: "gb18030", data: "\x94\x39\xFC\x36\xE3\x32\x9A\x35", text: "😀\U0010FFFF"},
		{set: "838", data: "\x51\xFD\xFE", text: "\u0E48\u0E4B\u0E4C", written: "\xED\xFA\xFB"},
		{set: "1160", data: "\xCA\xFE", text: "\u0E49€", written: "\xEE\xFE"},
		{set: "937", data: "\x0E\x45\x4A\x0F", text: "十", written: "\x0E\x4C\x52\x0F"},
		{set: "1371", data: "\x0E\x47\xA2\x0F", text: "€", written: "\x9F"},
		{set: "1390", data: "\x0E\x42\xE1\x0F", text: "€", written: "\xE1"},
		{set: "1399", data: "\x0E\x42\xE1\x0F", text: "€", written: "\xE1"},
		{set: "1027", data: "\x71\x68\xB6\x40\x81", text: "ｻｸﾗ a"},
		{set: "300", data: "\x45\x62\x45\x66", text: "日本"},
	} {
		s := lookup(t, tt.set)
		if got, err := s.Decode(nil, []byte(tt.data)); string(got) != tt.text {
			t.Errorf("%s: % X decodes to %+q, %v; want %+q", tt.set, tt.data, got, err, tt.text)
		}
		want := tt.data
		if tt.written != "" {
			want = tt.written
		}
		if got, err := s.Encode(nil, []byte(tt.text)); string(got) != want {
			t.Errorf("%s: %+q encodes to % X, %v; want % X", tt.set, tt.text, got, err, want)
		}
	}
}
