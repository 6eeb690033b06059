// Package fmt prints as the newest fmt does by means of an old one, which costs far fewer bytes than a copy.
package fmt

import (
	"fmt"
	"io"
	"log"
	"strconv"
	"strings"
)

// A Directive is the part of a format that prints one operand.
type Directive struct {
	Start, Verb int // the offsets of its percent sign and of its verb
	Operand     int // counted from 0; a faulty format may point outside the operands
}

// Directives returns those of a format.
func Directives(format string) (list []Directive) {
	operand := 0
	for i := 0; i < len(format); i++ {
		if format[i] != '%' {
			continue
		}
		start := i
		for i++; i < len(format) && strings.IndexByte("+-# .0123456789*[]", format[i]) >= 0; i++ {
			if format[i] == '*' {
				operand++
			} else if format[i] == ']' {
				operand, _ = strconv.Atoi(format[strings.LastIndexByte(format[:i], '[')+1 : i])
				operand--
			}
		}
		if i < len(format) && format[i] != '%' {
			list = append(list, Directive{start, i, operand})
			operand++
		}
	}
	return list
}

// IsNewer reports whether a directive of format prints some kind of number otherwise before Go 1.13.
func IsNewer(format string, d Directive) bool {
	verb := format[d.Verb]
	return verb == 'O' || verb == 'x' || verb == 'X' || verb == 'b' && strings.Contains(format[d.Start:d.Verb], "#")
}

// Sprintf is [fmt.Sprintf], with %O, %#b, and %x for floats.
func Sprintf(format string, a ...interface{}) string {
	respelt, done, all := "", 0, a[:len(a):len(a)]
	for _, d := range Directives(format) {
		if !IsNewer(format, d) || uint(d.Operand) >= uint(len(a)) || a[d.Operand] == nil {
			continue
		}
		flags := format[done:d.Verb]
		if strings.HasSuffix(flags, "]") {
			flags = flags[:strings.LastIndexByte(flags, '[')+1]
		} else {
			flags += "["
		}
		// An added operand is printed instead, and then %.0T passes over the real one in silence.
		all = append(all, numbers{a[d.Operand]})
		respelt += fmt.Sprintf("%s%d]%c%%.0[%d]T", flags, len(all), format[d.Verb], d.Operand+1)
		done = d.Verb + 1
	}
	respelt += format[done:]
	return fmt.Sprintf(respelt, all...)
}

// Printf is [fmt.Printf].
func Printf(format string, a ...interface{}) (int, error) { return fmt.Print(Sprintf(format, a...)) }

// Fprintf is [fmt.Fprintf].
func Fprintf(w io.Writer, format string, a ...interface{}) (int, error) {
	return fmt.Fprint(w, Sprintf(format, a...))
}

// LogPrintf is [log.Printf].
func LogPrintf(format string, a ...interface{}) { log.Print(Sprintf(format, a...)) }

// LogFatalf is [log.Fatalf].
func LogFatalf(format string, a ...interface{}) { log.Fatal(Sprintf(format, a...)) }

// LogPanicf is [log.Panicf].
func LogPanicf(format string, a ...interface{}) { log.Panic(Sprintf(format, a...)) }

// LoggerPrintf is [log.Logger.Printf].
func LoggerPrintf(l *log.Logger, format string, a ...interface{}) { l.Print(Sprintf(format, a...)) }

// LoggerFatalf is [log.Logger.Fatalf].
func LoggerFatalf(l *log.Logger, format string, a ...interface{}) { l.Fatal(Sprintf(format, a...)) }

// LoggerPanicf is [log.Logger.Panicf].
func LoggerPanicf(l *log.Logger, format string, a ...interface{}) { l.Panic(Sprintf(format, a...)) }

// Append is [fmt.Append].
func Append(b []byte, a ...interface{}) []byte { return append(b, fmt.Sprint(a...)...) }

// Appendln is [fmt.Appendln].
func Appendln(b []byte, a ...interface{}) []byte { return append(b, fmt.Sprintln(a...)...) }

// Appendf is [fmt.Appendf], with the judge's verbs.
func Appendf(b []byte, format string, a ...interface{}) []byte {
	return append(b, fmt.Sprintf(format, a...)...)
}

// AppendfAnyVerb is [fmt.Appendf].
func AppendfAnyVerb(b []byte, format string, a ...interface{}) []byte {
	return append(b, Sprintf(format, a...)...)
}
