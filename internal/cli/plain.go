package cli

import (
	"io"
	"os"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/term"
)

// A plainWriter is the standard output or error that commands are given. Names, file names and the words of tools
// and solvers may hold terminal escapes, which could hide or forge text, so no control character passes but the
// line break and the tab. That holds for a file or a pipe too, since those are shown on a terminal later.
type plainWriter struct{ raw io.Writer }

// decoration matches what can go without a trace: colours, and the carriage return of a Windows line.
var decoration = regexp.MustCompile(`\x1b\[[0-9;]*m|\r(\n)`)

func (w plainWriter) Write(p []byte) (int, error) {
	// Map also replaces bytes that are not UTF-8, some of which are escapes to an 8-bit terminal.
	text := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return ' '
		}
		return r
	}, decoration.ReplaceAllString(string(p), "$1"))
	if _, err := io.WriteString(w.raw, text); err != nil {
		return 0, err
	}
	return len(p), nil
}

// Verbatim returns the writer for data, such as a test or a program, on a command's stream w.
// A file or a pipe gets every byte as it is. A terminal still gets no escapes.
func Verbatim(w io.Writer) io.Writer {
	if plain, ok := w.(plainWriter); ok && Terminal(w) == nil {
		return plain.raw
	}
	return w
}

// Terminal returns the terminal behind a command's stream, for drawing on, or nil if there is none.
func Terminal(w io.Writer) *os.File {
	plain, _ := w.(plainWriter)
	if s, ok := plain.raw.(*stream); ok && term.IsTerminal(int(s.file.Fd())) {
		return s.file
	}
	return nil
}
