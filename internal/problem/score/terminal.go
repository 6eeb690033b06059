package score

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"quench/internal/files/textfile"
)

// plainText returns what a tool printed without terminal escapes, and with its numbers in ASCII.
// The words stay as they are, for score_pattern to match.
func plainText(output []byte) string {
	var text strings.Builder
	for line := range strings.Lines(strings.ToValidUTF8(string(textfile.Decode(output)), "\ufffd")) {
		// Line by line, since an escape that is never ended would hide all that follows.
		text.WriteString(ansi.Strip(strings.TrimSuffix(line, "\n")))
		text.WriteByte('\n')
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
	}, text.String())
}
