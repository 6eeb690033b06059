package problem

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"quench/internal/files/textfile"
)

var (
	colours = regexp.MustCompile(`(\d?)(?:\x1b\[[0-9;:]*m)+(\d?)`)
	// control matches a terminal's other sequences.
	control = regexp.MustCompile(`\x1b\[[0-?]*[ -/]*[@-~]|\x1b[\]P^_][^\a\x1b\n]*(?:\a|\x1b\\)?|\x1b[ -/]*[0-~]`)
)

// plainText returns what a tool printed as a terminal would show it, with its numbers in ASCII.
// The words stay as they are, for score_pattern to match.
func plainText(output []byte) string {
	text := string(textfile.Decode(output))
	if strings.Contains(text, "\b") || strings.Contains(text, "\x9b") {
		text = withoutRareControls(text)
	}
	if strings.Contains(text, "\x1b") {
		text = control.ReplaceAllString(colours.ReplaceAllStringFunc(text, uncoloured), " ")
	}
	var previous rune
	return strings.Map(func(r rune) rune {
		inNumber := '0' <= previous && previous <= '9'
		switch {
		case r == '\u200e' || r == '\u200f' || r == '\u200b': // marks of no width
			return -1
		case r == '−' || r == '–' || r == '‐' || r == '‑' || r == '‒' || r == '﹣' || r == '－':
			r = '-'
		case '０' <= r && r <= '９', inNumber && (r == '．' || r == '，'):
			r += '0' - '０'
		}
		previous = r
		return r
	}, text)
}

// withoutRareControls carries out backspaces, and spells out the short form of "ESC [", as a character or as a lone byte.
func withoutRareControls(text string) string {
	shown := make([]byte, 0, len(text))
	for i, r := range text {
		switch last, size := utf8.DecodeLastRune(shown); {
		case r == '\u009b' || text[i] == 0x9b:
			shown = append(shown, "\x1b["...)
		case r != '\b':
			shown = utf8.AppendRune(shown, r)
		case last != '\n':
			shown = shown[:len(shown)-size]
		}
	}
	return string(shown)
}

// uncoloured drops a match of colours, but keeps apart the digits on its two sides.
func uncoloured(match string) string {
	digits := colours.FindStringSubmatch(match)
	if digits[1] != "" && digits[2] != "" {
		return digits[1] + " " + digits[2]
	}
	return digits[1] + digits[2]
}
