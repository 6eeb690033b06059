// Package sourcemap makes and reads source maps. They turn what a judge says of a packed file, be it a
// panic or a compiler's message, into the files, lines and names of the program that was packed.
//
// The packed file carries nothing for this. A [Map] is made beside it, and kept in the user's cache.
package sourcemap

import (
	"bytes"
	"crypto/sha256"
	"os"
	"sort"
)

// A Map says where each token of a packed file came from.
type Map struct {
	Digest  Digest // of the packed file
	Output  string // the absolute path that it was written to, if any
	Main    string // the folder of its main package
	Lines   int
	Tokens  Tokens // in order; without imports, commas, semicolons and parentheses
	Files   []File
	Decls   []Decl
	Words   []Word
	Globals map[string]string // the full names of "Type", "Type.Method" and "Function"
	Methods map[string]string // the names of the methods of interfaces
}

// A Token is a place in the packed file with its place in the source.
type Token struct {
	Line, Column int32
	Decl         int32 // an index into Decls
	Word         int32 // 1 more than an index into Words, if it is a name that has changed
	File         int32 // 1 more than an index into Files, unless the packer added it
	FromLine     int32
	FromColumn   int32
}

// A File is a source file as it was when it was packed.
type File struct {
	Path   string
	Digest Digest // zero for a file that is not the user's to edit
}

// A Decl is a declaration of the packed file.
type Decl struct {
	Packed string // "Function" or "Type.Method"; "init" for all that runs at start-up
	Own    string // as Go names the original, such as "m/grid.(*Grid).At"; empty if the packer added it
}

// A Word is a name in the packed file, and the one that the user knows it by.
type Word struct{ Packed, Own string }

// A Digest tells versions of a Go file apart.
type Digest [sha256.Size]byte

// DigestOf passes over line ends and a byte-order mark, which editors and git change freely.
func DigestOf(source []byte) Digest {
	return sha256.Sum256(bytes.ReplaceAll(bytes.TrimPrefix(source, []byte("\ufeff")), []byte("\r\n"), []byte("\n")))
}

// Changed returns the source files that are no longer as they were packed.
func (m *Map) Changed() []string {
	var paths []string
	for _, file := range m.Files {
		if file.Digest != (Digest{}) && !holds(file.Path, file.Digest) {
			paths = append(paths, file.Path)
		}
	}
	return paths
}

// Replaced reports whether something else has been written where the packed file was.
func (m *Map) Replaced() bool {
	info, err := os.Stat(m.Output)
	return err == nil && info.Mode().IsRegular() && !holds(m.Output, m.Digest)
}

func holds(path string, digest Digest) bool {
	source, err := os.ReadFile(path)
	return err == nil && DigestOf(source) == digest
}

// line returns the tokens on a line of the packed file. For a line without any, such as a lone
// parenthesis, that is the token before.
func (m *Map) line(n int) []Token {
	from := sort.Search(len(m.Tokens), func(i int) bool { return int(m.Tokens[i].Line) >= n })
	to := sort.Search(len(m.Tokens), func(i int) bool { return int(m.Tokens[i].Line) > n })
	if from == to && from > 0 && n <= m.Lines {
		from--
	}
	return m.Tokens[from:to]
}
