package textfile

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLimitIsExact(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	for size := 1023; size <= 1025; size++ {
		text := strings.Repeat("x", size)
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		check := func(data []byte, err error) {
			if size <= 1024 && (err != nil || string(data) != text) {
				t.Errorf("%d bytes: got %d, %v", size, len(data), err)
			} else if size > 1024 && (err == nil || !strings.HasPrefix(err.Error(), path+": larger than the limit of 1.0 KiB")) {
				t.Errorf("%d bytes: got %v", size, err)
			}
		}
		check(ReadFile(path, 1024))
		check(ReadAll(path, strings.NewReader(text), 1024))
	}
}

func TestEndlessInputIsRefused(t *testing.T) {
	_, err := ReadAll("noise", rand.Reader, 1000)
	if err == nil || !strings.Contains(err.Error(), "larger than the limit") {
		t.Errorf("got %v", err)
	}
}
