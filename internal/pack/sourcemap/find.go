package sourcemap

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A span is a stretch of a message.
type span struct{ from, to int }

// A place is a mention of a line of a Go file.
type place struct {
	span
	path         string
	line, column int  // the column is 0 if there is none
	heads        bool // a message follows it

	function string // whose frame it is the position of, if any
	name     span   // of the function
}

var (
	position = regexp.MustCompile(`\.go:(\d{1,9})(?::(\d{1,9}))?`)
	// Only a path that starts its line, in one of these ways, can be told to have spaces in it.
	rooted = regexp.MustCompile(`^(?:\.{0,2}[/\\]|[A-Za-z]:[/\\])[^:]*$`)
	// What stands before a frame's position. A web page may have changed or dropped the line end between.
	caller = regexp.MustCompile(`(?m)(?:created by (` + function + `)(?: in goroutine \d+)?|(` + function + `)\([^()\r\n]*\)|^(` + function + `)\r?\n)[\s\x{A0}]+\z`)
	// What the compiler appends to the name of a function, for the closures and wrappers within it.
	closure = regexp.MustCompile(`(?:\.(?:func|gowrap|deferwrap)\d+|-range\d+|-fm|·dwrap·\d+)(?:[.-]\w+)*$`)
)

const (
	function = `(?:\(\*[^\s()]+\)|[^\s\x{A0}()])+`
	blanks   = " \t\u00a0"
)

// places returns all that a message mentions, in order.
func places(message string) []place {
	var found []place
	done := 0
	for _, match := range position.FindAllStringSubmatchIndex(message, -1) {
		p := place{span: span{done + pathStart(message[done:match[0]], done == 0), match[1]}}
		p.path, p.heads = message[p.from:match[2]-1], strings.HasPrefix(message[p.to:], ":")
		p.line, _ = strconv.Atoi(message[match[2]:match[3]])
		if match[4] >= 0 {
			p.column, _ = strconv.Atoi(message[match[4]:match[5]])
		}
		if !p.heads && p.column == 0 {
			p.findFunction(message, done)
		}
		found, done = append(found, p), p.to
	}
	return found
}

// pathStart returns where the path starts that before ends with.
func pathStart(before string, startsLine bool) int {
	i := strings.LastIndexAny(before, "\r\n") + 1
	if line := strings.TrimLeft(before[i:], blanks); (i > 0 || startsLine) && rooted.MatchString(line) {
		return len(before) - len(line)
	}
	return len(strings.TrimRightFunc(before, func(r rune) bool { return !strings.ContainsRune(blanks+"\r\n\"'`(", r) }))
}

// findFunction looks for the first half of a frame between from and the place.
func (p *place) findFunction(message string, from int) {
	const longest = 4 << 10 // so that a long log before a trace costs nothing
	from = max(from, p.from-longest)
	match := caller.FindStringSubmatchIndex(message[from:p.from])
	for i := 2; i < len(match); i += 2 {
		if match[i] >= 0 {
			p.name = span{from + match[i], from + match[i+1]}
			p.function = message[p.name.from:p.name.to]
		}
	}
}

// start returns where the place starts, together with its function.
func (p place) start() int { return cmp.Or(p.name, p.span).from }

func (p place) inMain() bool { return strings.HasPrefix(p.function, "main.") }

func (p place) base() string { return p.path[strings.LastIndexAny(p.path, `/\`)+1:] }

// packedPlaces returns the places that are in the packed file, whatever the judge has called that.
func packedPlaces(message string) []place {
	all := places(message)
	// The surest signs first. A closure of the standard library takes a name in main when it is inlined there.
	for _, sign := range []func(place) bool{
		func(p place) bool { return p.inMain() && !closure.MatchString(p.function) },
		place.inMain,
		func(p place) bool { return p.heads },
		func(p place) bool { return p.function == "" },
	} {
		if i := slices.IndexFunc(all, sign); i >= 0 {
			known := all[i]
			return slices.DeleteFunc(all, func(p place) bool {
				return p.base() != known.base() || p.function != "" && !(p.inMain() && p.path == known.path)
			})
		}
	}
	return nil
}
