package scluster

import (
	"fmt"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// A scanner reads the numbers of a file. It keeps its first fault, and reads zeros from then on.
type scanner struct {
	rest string
	line int
	err  *Fault
}

func newScanner(data []byte) *scanner {
	return &scanner{rest: string(data), line: 1}
}

// blank returns the length of the space at the start of text, or 0 if there is none.
func blank(text string) int {
	r, size := utf8.DecodeRuneInString(text)
	// Besides Unicode's spaces: the invisible ones, and the no-break space of Windows code pages.
	if unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || text[0] == 0xa0 {
		return size
	}
	return 0
}

// word returns the next word, or "" at the end of the file.
func (s *scanner) word() string {
	for s.rest != "" && blank(s.rest) > 0 {
		if s.rest[0] == '\n' {
			s.line++
		}
		s.rest = s.rest[blank(s.rest):]
	}
	end := 0
	for end < len(s.rest) && blank(s.rest[end:]) == 0 {
		_, size := utf8.DecodeRuneInString(s.rest[end:])
		end += size
	}
	word := s.rest[:end]
	s.rest = s.rest[end:]
	return word
}

// number reads a whole number from lo to hi. It calls name only to describe a fault.
func (s *scanner) number(lo, hi int, name func() string) int {
	if s.err != nil {
		return 0
	}
	word := s.word()
	n, err := strconv.Atoi(word)
	switch {
	case word == "":
		s.fail("the file ends early, before %s", name())
	case err != nil:
		s.fail("%s is %.24q, and must be a whole number from %d to %d", name(), word, lo, hi)
	case n < lo || n > hi:
		s.fail("%s is %d, and must be from %d to %d", name(), n, lo, hi)
	default:
		return n
	}
	return 0
}

// grid reads n rows of n numbers from 0 to k.
func (s *scanner) grid(n, k int) Grid {
	g := newGrid(n)
	for row := range g {
		for col := 0; col < n && s.err == nil; col++ {
			p := Point{row, col}
			if g[row][col] = s.number(0, k, p.String); s.err != nil {
				s.err.Cells = []Point{p}
			}
		}
	}
	return g
}

// end returns a *Fault unless the file ends here, after its last case.
func (s *scanner) end(cases int) error {
	word := s.word()
	if word == "" {
		return nil
	}
	s.fail("the file is too long: %.24q follows the last case", word)
	return inCase(cases-1, s.err)
}

func (s *scanner) fail(format string, args ...any) {
	s.err = &Fault{Line: s.line, Cause: fmt.Sprintf(format, args...)}
}
