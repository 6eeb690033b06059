// Package fastio reads and writes the words and numbers of a contest, quickly and with no allocation.
//
// It suits an interactive judge as it is. It waits for no more input than the word that is asked for,
// and before it waits it sends all that was written, so no question can be left in the buffer.
//
// A solver can do nothing with a broken test, and must not go on with zeros.
// So reading panics if the input ends or holds something else, and says what it found.
package fastio

import (
	"bufio"
	"io"
	"os"
	"strconv"
)

const bufferSize = 1 << 16

// A Stream is a solver's input and output. It is an io.Writer, for fmt.Fprintf and the like.
// Call Flush before the program ends.
type Stream struct {
	*bufio.Writer
	in     io.Reader
	data   []byte // read from in
	at     int    // the first byte of data that is not yet consumed
	digits []byte // room to write a number in
}

// Std returns a stream of standard input and output. Make only one, as it reads ahead.
func Std() *Stream { return New(os.Stdin, os.Stdout) }

// New returns a stream that reads in and writes out.
func New(in io.Reader, out io.Writer) *Stream {
	return &Stream{Writer: bufio.NewWriterSize(out, bufferSize), in: in, data: make([]byte, 0, bufferSize)}
}

// fill waits for more input, and reports whether there was any. It keeps what is not yet consumed.
func (s *Stream) fill() bool {
	s.Flush() // an error stays in the writer, for the last Flush to return
	if s.at > 0 {
		s.data, s.at = s.data[:copy(s.data, s.data[s.at:])], 0
	}
	kept := len(s.data)
	if kept == cap(s.data) {
		s.data = append(s.data, 0)
	}
	n, err := io.ReadAtLeast(s.in, s.data[kept:cap(s.data)], 1)
	if err != nil && err != io.EOF {
		panic(err)
	}
	s.data = s.data[:kept+n]
	return n > 0
}

// More skips white space, and reports whether a word follows.
func (s *Stream) More() bool {
	for ; s.at < len(s.data) || s.fill(); s.at++ {
		if s.data[s.at] > ' ' {
			return true
		}
	}
	return false
}

// Bytes reads a word. The result holds only until the next read.
func (s *Stream) Bytes() []byte {
	if !s.More() {
		panic("fastio: the input has ended")
	}
	n := 1
	for (s.at+n < len(s.data) || s.fill()) && s.data[s.at+n] > ' ' {
		n++
	}
	s.at += n
	return s.data[s.at-n : s.at]
}

// Word reads a word.
func (s *Stream) Word() string { return string(s.Bytes()) }

// Line reads from the next word to the end of its line, without the white space at the end.
func (s *Stream) Line() string {
	n := len(s.Bytes())
	s.at -= n
	for i := n; (s.at+i < len(s.data) || s.fill()) && s.data[s.at+i] != '\n'; i++ {
		if s.data[s.at+i] > ' ' {
			n = i + 1
		}
	}
	s.at += n
	return string(s.data[s.at-n : s.at])
}

// Int reads a whole number. On a 32-bit judge, one that needs more takes Int64.
func (s *Stream) Int() int { return int(s.whole(strconv.IntSize)) }

// Int64 reads a whole number.
func (s *Stream) Int64() int64 { return s.whole(64) }

func (s *Stream) whole(bitSize int) int64 {
	const safeDigits = 9 // fit any int
	word := s.Bytes()
	digits, sign, x := word, 1, 0
	if word[0] == '-' {
		digits, sign = word[1:], -1
	}
	plain := 0 < len(digits) && len(digits) <= safeDigits
	for _, c := range digits {
		x, plain = 10*x+int(c-'0'), plain && c-'0' <= 9
	}
	if plain {
		return int64(sign * x)
	}
	long, err := strconv.ParseInt(string(word), 10, bitSize)
	if err != nil {
		panic(err)
	}
	return long
}

// Ints reads n whole numbers into a new slice.
func (s *Stream) Ints(n int) []int {
	xs := make([]int, n)
	for i := range xs {
		xs[i] = s.Int()
	}
	return xs
}

// Float reads a real number.
func (s *Stream) Float() float64 {
	x, err := strconv.ParseFloat(string(s.Bytes()), 64)
	if err != nil {
		panic(err)
	}
	return x
}

// WriteInt writes a whole number and then the byte after, such as ' ' or '\n'.
func (s *Stream) WriteInt(x int64, after byte) {
	s.digits = append(strconv.AppendInt(s.digits[:0], x, 10), after)
	s.Write(s.digits)
}

// WriteFloat writes a real number and then the byte after. It uses no exponent, which some judges
// refuse, and as many digits as it takes to read x back exactly.
func (s *Stream) WriteFloat(x float64, after byte) {
	s.digits = append(strconv.AppendFloat(s.digits[:0], x, 'f', -1, 64), after)
	s.Write(s.digits)
}

// WriteLine writes whole numbers as one line.
func (s *Stream) WriteLine(xs ...int) {
	for i, x := range xs {
		if i > 0 {
			s.WriteByte(' ')
		}
		s.digits = strconv.AppendInt(s.digits[:0], int64(x), 10)
		s.Write(s.digits)
	}
	s.WriteByte('\n')
}
