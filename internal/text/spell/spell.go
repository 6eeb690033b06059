// Package spell finds the word that a person meant to type.
package spell

import (
	"fmt"
	"strings"

	"github.com/hbollon/go-edlib"
)

const (
	maxWord   = 100 // bytes; comparing takes the square of the length, and nobody types more
	maxEdits  = 3
	maxListed = 40
)

// Nearest returns the word in known that word is a likely typo of, if there is one. It compares them by
// edit distance, ignoring case, with a swap of two neighbouring letters as one edit.
func Nearest(word string, known []string) (string, bool) {
	if len(word) > maxWord {
		return "", false
	}
	best, least := "", min(len(word)/3+1, maxEdits)+1
	for _, k := range known {
		if d := edlib.OSADamerauLevenshteinDistance(strings.ToLower(word), strings.ToLower(k)); d < least && d < len(k) {
			best, least = k, d
		}
	}
	return best, best != ""
}

// Hint ends a message about an unknown word: it suggests the nearest known one, or else lists them.
func Hint(word string, known []string) string {
	if near, ok := Nearest(word, known); ok {
		return "did you mean " + near + "?"
	}
	if len(known) > maxListed {
		return fmt.Sprintf("use one of %s and %d more", strings.Join(known[:maxListed], ", "), len(known)-maxListed)
	}
	return "use one of " + strings.Join(known, ", ")
}
