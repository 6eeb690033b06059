package process

import (
	"bytes"
	"slices"
	"strings"
)

const (
	crashLinesRead  = 200 // enough to get past the runtime's own stack
	crashLinesShown = 18
	causeLines      = 4
	causeBytes      = 500
	topFrames       = 4
	frameBytes      = 120
)

// A crash is the last report of a panic or a fatal error in a program's standard error.
// Solvers are in Go, and tools may be in Rust or Java too.
type crash struct {
	lines       []string // its first ones, from the cause on
	count, size int      // of all the lines since the cause
}

// note takes the next line of standard error.
func (c *crash) note(line []byte) {
	if at := causeIn(line); at >= 0 {
		*c, line = crash{lines: c.lines[:0]}, line[at:]
	} else if c.count == 0 {
		return
	}
	c.count, c.size = c.count+1, c.size+len(line)+1
	if c.count <= crashLinesRead {
		c.lines = append(c.lines, string(line))
	}
}

var reportStarts = []string{"SIGSEGV: ", "SIGBUS: ", "SIGILL: ", "SIGABRT: ", "SIGQUIT: ", "thread '", `Exception in thread "`}

// causeIn returns where a report begins in line, or -1. The program may have left the line unfinished.
func causeIn(line []byte) int {
	if bytes.HasPrefix(line, []byte("\t")) {
		return -1 // a second panic, which the report lists under the first
	}
	for _, start := range reportStarts {
		if bytes.HasPrefix(line, []byte(start)) {
			return 0
		}
	}
	if at := bytes.Index(line, []byte("panic: ")); at >= 0 {
		return at
	}
	return bytes.Index(line, []byte("fatal error: "))
}

// tooLong reports whether the report is so long that the end of standard error would not show its cause.
func (c *crash) tooLong() bool {
	return c.count > crashLinesShown || c.size > stderrKept
}

// summary returns the cause, the top frames that are the program's own, and the last two lines of end.
func (c *crash) summary(end string) string {
	trace := slices.IndexFunc(c.lines, func(line string) bool {
		return strings.HasPrefix(line, "goroutine ") && !strings.HasPrefix(line, "goroutine 0 ")
	})
	n := 1
	for n < min(len(c.lines), causeLines) && c.lines[n] != "" && n != trace {
		n++
	}
	shown := []string{Clip(strings.Join(c.lines[:n], "\n"), causeBytes)}
	if trace >= 0 {
		shown = append(shown, Clip(c.lines[trace], frameBytes))
		for i, frames := trace+1, 0; i+1 < len(c.lines) && c.lines[i] != "" && frames < topFrames; i += 2 {
			call := c.lines[i]
			if strings.HasPrefix(call, "runtime.") || strings.HasPrefix(call, "internal/") || strings.HasPrefix(call, "panic(") {
				continue
			}
			place, _, _ := strings.Cut(c.lines[i+1], " fp=")
			shown, frames = append(shown, Clip(call, frameBytes), Clip(place, frameBytes)), frames+1
		}
	}
	shown = append(shown, "...")
	last := strings.Split(strings.TrimSpace(end), "\n")
	for _, line := range last[max(len(last)-2, 0):] {
		shown = append(shown, Clip(line, frameBytes))
	}
	return strings.Join(shown, "\n") + "\n"
}

// Clip shortens a text to size bytes. It cuts out the middle, since a long path ends with its file and line.
func Clip(text string, size int) string {
	if len(text) <= size {
		return text
	}
	return text[:size/2-3] + "..." + text[len(text)-size/2:]
}
