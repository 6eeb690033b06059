// Package spell finds the word that a person meant to type.
package spell

import (
	"fmt"
	"strings"
)

const (
	maxWord   = 100 // bytes; comparing takes the square of the length, and nobody types more
	maxListed = 40
)

// Nearest returns the word in known that word is a likely slip for, if there is one.
func Nearest(word string, known []string) (string, bool) {
	best, least := "", min(len(word)/3+1, 3)+1
	if len(word) > maxWord {
		return "", false
	}
	typed := []rune(strings.ToLower(word))
	for _, k := range known {
		meant := []rune(strings.ToLower(k))
		if max(len(typed)-len(meant), len(meant)-len(typed)) >= least {
			continue
		}
		if d := distance(typed, meant); d < least && d < len(k) {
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

// distance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			change := 1
			if a[i-1] == b[j-1] {
				change = 0
			}
			d[i][j] = min(d[i-1][j]+1, d[i][j-1]+1, d[i-1][j-1]+change)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
