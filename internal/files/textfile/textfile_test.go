package textfile

import "testing"

func TestDecode(t *testing.T) {
	for _, tt := range []struct{ name, in, want string }{
		{"empty", "", ""},
		{"plain", "1 é\n", "1 é\n"},
		{"byte-order mark", "\xef\xbb\xbf1\n", "1\n"},
		{"CRLF and CR", "1\r\n2\r3", "1\n2\n3"},
		{"UTF-16LE", "\xff\xfe1\x00\r\x00\n\x00\xe9\x00", "1\né"},
		{"UTF-16BE", "\xfe\xff\x001\x00\n", "1\n"},
		{"UTF-16 cut short", "\xff\xfe1\x002", "1\ufffd"},
	} {
		if got := string(Decode([]byte(tt.in))); got != tt.want {
			t.Errorf("%s: Decode(%q) = %q, want %q", tt.name, tt.in, got, tt.want)
		}
	}
}
