package process

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// MaxLog is the most that is kept of a standard error: its first logStart bytes, and its end.
	MaxLog      = 1 << 20
	logStart    = 256 << 10
	stderrKept  = 2 << 10
	maxLine     = 4 << 10 // of a line, as much as is looked at
	maxData     = 100     // names of figures
	maxDataName = 64
)

// MaxFigure bounds scores and other figures, so that sums of their squares stay finite.
const MaxFigure = 1e150

// A capture is a program's captured standard error. It keeps at most MaxLog bytes,
// but searches every line for [DATA] figures and for the report of a crash.
type capture struct {
	start, end []byte
	size       int
	line       []byte // the one that is not yet whole
	data       map[string]float64
	crash      crash
}

func (c *capture) Write(p []byte) (int, error) {
	c.size += len(p)
	n := min(len(p), logStart-len(c.start))
	c.start, c.end = append(c.start, p[:n]...), append(c.end, p[n:]...)
	if len(c.end) > 2*MaxLog {
		c.end = append(c.end[:0], c.end[len(c.end)-MaxLog:]...)
	}
	for piece := range bytes.Lines(p) {
		if len(c.line)+len(piece) > maxLine {
			// A crash may end a long line, such as one of dots that show progress.
			if at := causeIn(piece); at >= 0 && causeIn(c.line) < 0 {
				c.line, piece = c.line[:0], piece[at:]
			}
		}
		c.line = append(c.line, piece[:min(len(piece), maxLine-len(c.line))]...)
		if piece[len(piece)-1] == '\n' {
			c.endLine()
		}
	}
	return len(p), nil
}

func (c *capture) endLine() {
	line := bytes.TrimRight(c.line, "\r\n")
	if _, figure, ok := bytes.Cut(line, []byte("[DATA]")); ok {
		c.noteFigure(string(figure))
	}
	c.crash.note(line)
	c.line = c.line[:0]
}

// noteFigure reads "name = number", which a unit may follow. It ignores any other text.
func (c *capture) noteFigure(text string) {
	name, value, _ := strings.Cut(text, "=")
	name = strings.TrimSpace(name)
	words := strings.Fields(value)
	if len(words) == 0 || len(words) > 1 && unicode.IsDigit(rune(words[1][0])) { // a list, or digits in groups
		return
	}
	x, err := strconv.ParseFloat(words[0], 64)
	if err != nil || !(math.Abs(x) <= MaxFigure) || name == "" || len(name) > maxDataName || !utf8.ValidString(name) {
		return
	}
	if c.data == nil {
		c.data = make(map[string]float64)
	}
	if _, known := c.data[name]; known || len(c.data) < maxData {
		c.data[name] = x
	}
}

// fill puts what was written into an Exit whose Failure is known.
func (c *capture) fill(exit *Exit) {
	if len(c.line) > 0 {
		c.endLine()
	}
	exit.Data, exit.Log = c.data, c.start
	if c.size > MaxLog {
		const room = 64 // for the line that marks the gap
		c.end = c.end[len(c.end)-(MaxLog-logStart-room):]
		exit.Log = fmt.Appendf(exit.Log, "\n[%d bytes left out]\n", c.size-len(c.start)-len(c.end))
	}
	exit.Log = append(exit.Log, c.end...)
	exit.Stderr = string(exit.Log[max(len(exit.Log)-stderrKept, 0):])
	if exit.Failure != "" && c.crash.tooLong() {
		exit.Stderr = c.crash.summary(exit.Stderr)
	}
	exit.Stderr = strings.ToValidUTF8(exit.Stderr, "\ufffd")
}
