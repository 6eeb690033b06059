package pack

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"quench/internal/settings/contest"
)

func randomBytes(n int) []byte {
	data := make([]byte, n)
	rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

// A denseSize is how many random bytes must fit a judge.
type denseSize struct {
	judge string
	bytes int
}

var denseSizes = []denseSize{{"codingame", 180_000}, {"codechef", 40_000}}

// pack returns a file for the judge's limit and the given Go, which should print the data.
func (s denseSize) pack(t *testing.T, release string) (source []byte, data string) {
	dir := module(t, `
-- go.mod --
module m

go 1.24
-- main.go --
package main

import (
	_ "embed"
	"os"
)

//go:embed weights.bin
var weights []byte

func main() { os.Stdout.Write(weights) }
`)
	data = string(randomBytes(s.bytes))
	writeFile(t, filepath.Join(dir, "weights.bin"), []byte(data))
	judge, err := (*contest.Config)(nil).Judge(contest.JudgeSettings{Preset: s.judge, Go: release})
	if err != nil {
		t.Fatal(err)
	}
	result := mustPack(t, ".", Options{Dir: dir, Go: judge.Go, Limit: judge.Limit})
	if result.Warnings != nil {
		t.Errorf("warnings: %q", result.Warnings)
	}
	return result.Source, data
}

func TestDenseDataFitsTheJudges(t *testing.T) {
	t.Parallel()
	for _, size := range denseSizes {
		source, want := size.pack(t, "")
		pasted := bytes.ReplaceAll(source, []byte("\n"), []byte("\r\n"))
		if runAlone(t, "go", pasted, "") != want {
			t.Errorf("for %s, the data does not come back whole", size.judge)
		}
	}
}

// The compiler fills in an embedded file before anything runs, even for a reader that it cannot see.
const embedder = `
-- go.mod --
module m

go 1.24
-- main.go --
package main

import (
	_ "embed"
	"fmt"
	"hash/crc32"

	"m/book"
)

type sizer struct{}

func (sizer) size() int { return len(weights) }

func say(n int) int { fmt.Println(n); return n }

var (
	late   = say(len(book.Moves) + len(weights))
	hidden = say(interface{ size() int }(sizer{}).size())
)

type digit byte

//go:embed weights.bin
var weights []digit

//go:embed tiny.txt
var tiny string

func decode(io, flate, strings int) int { return io + flate + strings }

func main() {
	fmt.Println(decode(late, hidden, book.Early), cap(weights), tiny, crc32.ChecksumIEEE([]byte(string(weights)+string(book.Moves))))
}
-- tiny.txt --
plain words
-- book/book.go --
package book

import _ "embed"

var Early = len(Moves)

type Text string

//go:embed moves.txt
var Moves Text
`

func TestDenseDataIsThereFromTheStart(t *testing.T) {
	t.Parallel()
	dir := module(t, embedder)
	writeFile(t, filepath.Join(dir, "weights.bin"), randomBytes(1001))
	writeFile(t, filepath.Join(dir, "book/moves.txt"), []byte(strings.Repeat("e2e4 e7e5 `g1f3`\r\n", 500)))
	want := goRun(t, "go", dir, ".", "")

	roomy := mustPack(t, ".", Options{Dir: dir, Limit: contest.Limit{Max: 20_000}})
	tight := mustPack(t, ".", Options{Dir: dir, Limit: contest.Limit{Max: 5000}})
	if got := fmt.Sprint(roomy.Shrinking(), "; ", tight.Shrinking()); got != "readable; readable, with dense data" {
		t.Errorf("the files are: %s", got)
	}
	wantAll(t, "the file", string(tight.Source), []string{"plain words", "flate.NewReader("}, true)
	if roomy.Tracer(tight.Source) == nil {
		t.Error("trace does not know the dense file by its sources")
	}
	for _, result := range []*Result{tight, mustPack(t, ".", Options{Dir: dir, Go: "1.12", Minify: Max})} {
		if got := runAlone(t, "go", result.Source, ""); got != want || !result.Dense {
			t.Errorf("%s, the program prints\n%s\nwant\n%s\nfrom\n%s", result.Shrinking(), got, want, result.Source)
		}
	}
}
