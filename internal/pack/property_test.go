package pack

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

var programs = flag.Int("programs", 6, "how many programs TestGeneratedPrograms makes")

// So few names that they clash: with each other, with imports, with predeclared names, and with those
// that the packer invents or shortens to.
var (
	exportedNames   = []string{"A", "Node", "Item", "Size", "Next", "UtilNode", "Min"}
	unexportedNames = []string{"a", "b", "n", "fmt", "strings", "len", "min", "max", "uint", "count", "limit", "minInt", "main", "next", "true"}
	packageNames    = []string{"util", "strings", "a", "util"}
)

// packageTemplate is a package, with a word in braces for each of its names. The words that start with
// "dep." are the names of a package that it imports.
const packageTemplate = `package {package}

import (
	out "fmt"
	dep "{dep.path}"
)

const (
	_ = iota * {number}
	{Const}
)

var {Var} = {note}("{path} var", {later}+dep.{dep.Var})
var {later} = {note}("{path} later", dep.{dep.Const})

func init() { {Var} += {note}("{path} init", {number}) }

func {note}(s string, v int) int { out.Println(s, v); return v }

type {Type} struct {
	dep.{dep.Type}
	{field} int
}

type {iface} interface{ {method}() int }

func (x {Type}) {method}() int { return x.{field} + {number} }

func {Func}(v any) (total int) {
	var x struct{ {Type} }
	x.{field} = {number}
	if i, ok := v.({iface}); ok {
		total = i.{method}()
	}
	var fs []func() int
	for {local1} := range {Const}%3 + 2 {
		for {local2} := 0; {local2} < 4; {local2}++ {
			fs = append(fs, func() int { return dep.{dep.Const}<<{local1} + {local2} })
			{local2} += {local1}
		}
	}
	for _, f := range fs {
		total += f()
	}
	out.Println("{path}", x, x.{method}(), total, {builtin})
	return total + dep.{dep.Func}(x) + dep.{dep.Func}(x.{Type}.{dep.Type})
}
`

const basePackage = `package base

const A = 1

var Size = 2

type Base struct{ n, a int }

func Next(any) int { return Size }
`

// generate makes a program whose packages each import one made before, and whose main calls them all.
func generate(random *rand.Rand) *txtar.Archive {
	shuffled := func(names ...[]string) []string {
		all := slices.Concat(names...)
		random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
		return all
	}
	archive := &txtar.Archive{Files: []txtar.File{
		{Name: "go.mod", Data: []byte("module m\n\ngo 1.24\n")},
		{Name: "base/base.go", Data: []byte(basePackage)},
	}}
	made := []map[string]string{{"path": "m/base", "Const": "A", "Var": "Size", "Type": "Base", "Func": "Next"}}
	var imports, calls strings.Builder
	for i, folder := range shuffled([]string{"a", "a/a", "a-a", "k", "z"}) {
		public, private, members := shuffled(exportedNames), shuffled(unexportedNames), shuffled(unexportedNames[:3])
		names := map[string]string{
			"package": shuffled(packageNames)[0], "path": "m/" + folder, "number": fmt.Sprint(1 + random.IntN(9)),
			"Const": public[0], "Var": public[1], "Type": public[2], "Func": public[3],
			"note": private[0], "later": private[1], "iface": private[2], "field": members[0], "method": members[1],
		}
		locals := shuffled(public[4:], private[3:])
		names["local1"], names["local2"], names["builtin"] = locals[0], locals[1], "0"
		for _, builtin := range []string{"min", "max"} {
			if !slices.Contains(private[:3], builtin) {
				names["builtin"] = builtin + "(total, " + names["builtin"] + "+7)"
			}
		}
		dep := made[random.IntN(len(made))]
		var pairs []string
		for word, name := range names {
			pairs = append(pairs, "{"+word+"}", name, "{dep."+word+"}", dep[word])
		}
		archive.Files = append(archive.Files, txtar.File{Name: folder + "/p.go", Data: []byte(strings.NewReplacer(pairs...).Replace(packageTemplate))})
		made = append(made, names)
		fmt.Fprintf(&imports, "import p%d %q\n", i, names["path"])
		for _, other := range random.Perm(i + 1) {
			fmt.Fprintf(&calls, "fmt.Println(p%d.%s(p%d.%s{}))\n", other, made[other+1]["Func"], i, names["Type"])
		}
	}
	main := fmt.Appendf(nil, "package main\n\nimport \"fmt\"\n%s\nfunc main() {\n%s}\n", &imports, &calls)
	archive.Files = append(archive.Files, txtar.File{Name: "main.go", Data: main})
	return archive
}

func TestGeneratedPrograms(t *testing.T) {
	for seed := range uint64(*programs) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			archive := generate(rand.New(rand.NewPCG(seed, 0)))
			defer func() {
				if t.Failed() {
					t.Logf("the program:\n%s", txtar.Format(archive))
				}
			}()
			c := unpack(t, archive)
			c.notes["want"] = goRun(t, "go", c.dir, ".", "")
			c.check(t, []string{"1.12", "1.24"}[seed%2])
		})
	}
}
