package figure

import (
	"strings"
	"time"
)

// Date returns a time to the minute.
func Date(t time.Time) string {
	return t.Format("2006-01-02 15:04")
}

// Commit shortens a git hash, and keeps a suffix such as "-dirty".
func Commit(full string) string {
	hash, _, _ := strings.Cut(full, "-")
	return hash[:min(len(hash), 7)] + full[len(hash):]
}
