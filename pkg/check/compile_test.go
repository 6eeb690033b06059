package check

import "testing"

// Each check is made to fail by cmd/quench/testdata/check.txtar.

func TestLanguageFor(t *testing.T) {
	tests := []struct{ judge, release, want string }{
		{"1.12", "go1.26.8", "1.12"},
		{"1.9", "go1.26.8", "1.9"},
		{"", "go1.26.8", "1.26"},
		{"1.25", "go1.22.1 X:rangefunc", "1.22"},
		{"", "devel go1.27-0123abc Mon Jan 5", "1.27"},
	}
	for _, test := range tests {
		if got := languageFor(test.judge, test.release); got != test.want {
			t.Errorf("languageFor(%q, %q) = %q, want %q", test.judge, test.release, got, test.want)
		}
	}
}
