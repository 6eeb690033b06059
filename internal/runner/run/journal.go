package run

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
	// A log keeps its first logStart bytes, and as much of its end as makes logKept.
	logKept, logStart = 1 << 20, 256 << 10
	stderrKept        = 2 << 10
	maxLine           = 4 << 10 // of a line, as much as is looked at
	maxData           = 100     // names of figures
	maxDataName       = 64
)

// MaxFigure bounds scores and other figures, so that sums of their squares stay finite.
const MaxFigure = 1e150

// A journal takes a program's standard error. It looks at all of it, and keeps a bounded part.
type journal struct {
	start, end []byte
	size       int
	line       []byte // the one that is not yet whole
	data       map[string]float64
	crash      crash
}

func (j *journal) Write(p []byte) (int, error) {
	j.size += len(p)
	n := min(len(p), logStart-len(j.start))
	j.start, j.end = append(j.start, p[:n]...), append(j.end, p[n:]...)
	if len(j.end) > 2*logKept {
		j.end = append(j.end[:0], j.end[len(j.end)-logKept:]...)
	}
	for piece := range bytes.Lines(p) {
		if len(j.line)+len(piece) > maxLine {
			// A crash may end a long line, such as one of dots that show progress.
			if at := causeIn(piece); at >= 0 && causeIn(j.line) < 0 {
				j.line, piece = j.line[:0], piece[at:]
			}
		}
		j.line = append(j.line, piece[:min(len(piece), maxLine-len(j.line))]...)
		if piece[len(piece)-1] == '\n' {
			j.endLine()
		}
	}
	return len(p), nil
}

func (j *journal) endLine() {
	line := bytes.TrimRight(j.line, "\r\n")
	if _, figure, ok := bytes.Cut(line, []byte("[DATA]")); ok {
		j.noteFigure(string(figure))
	}
	j.crash.note(line)
	j.line = j.line[:0]
}

// noteFigure reads "name = number", which a unit may follow. Anything else is the solver's own business.
func (j *journal) noteFigure(text string) {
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
	if j.data == nil {
		j.data = make(map[string]float64)
	}
	if _, known := j.data[name]; known || len(j.data) < maxData {
		j.data[name] = x
	}
}

// fill puts what was written into an Exit whose Failure is known.
func (j *journal) fill(exit *Exit) {
	if len(j.line) > 0 {
		j.endLine()
	}
	exit.Data, exit.Log = j.data, j.start
	if j.size > logKept {
		const room = 64 // for the line that marks the gap
		j.end = j.end[len(j.end)-(logKept-logStart-room):]
		exit.Log = fmt.Appendf(exit.Log, "\n[%d bytes left out]\n", j.size-len(j.start)-len(j.end))
	}
	exit.Log = append(exit.Log, j.end...)
	exit.Stderr = string(exit.Log[max(len(exit.Log)-stderrKept, 0):])
	if exit.Failure != "" && j.crash.buried() {
		exit.Stderr = j.crash.summary(exit.Stderr)
	}
	exit.Stderr = strings.ToValidUTF8(exit.Stderr, "\ufffd")
}
