package pack

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// A brancher writes functions that are full of constant conditions. Its statements use the variables a and b.
type brancher struct {
	*rand.Rand
	end   string // of each statement
	marks int
}

func (g *brancher) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *brancher) condition(depth int) string {
	if depth == 0 || g.IntN(2) == 0 {
		g.marks++
		return g.pick("on", "off", "!on", `mode == "x"`, "a > 1", "b%2 == 0", fmt.Sprintf("ask(%d)", g.marks))
	}
	return fmt.Sprintf(g.pick("%s && %s", "%s ||\n%s", "!(%s && %s)"), g.condition(depth-1), g.condition(depth-1))
}

// block returns some statements. If ends is set, the language must see that they end the function.
func (g *brancher) block(depth int, ends, inLoop bool) string {
	var text strings.Builder
	for range g.IntN(3) {
		text.WriteString(g.statement(depth, false, inLoop) + g.end)
	}
	if ends {
		text.WriteString(g.statement(depth, true, inLoop) + g.end)
	}
	return text.String()
}

func (g *brancher) statement(depth int, ends, inLoop bool) string {
	g.marks++
	mark := g.marks
	if depth == 0 || g.IntN(4) == 0 {
		switch {
		case ends || g.IntN(12) == 0:
			return "return " + g.pick("a", "b", "0")
		case inLoop && g.IntN(4) == 0:
			return "continue"
		}
		return g.pick("a++", "b = a", "a, b = b, say(a)", "a += say(b)", "say(b)", fmt.Sprintf("say(%d)", mark))
	}
	inner := func() string { return g.block(depth-1, ends, inLoop) }
	init := g.pick("", "", "say(1); ")
	switch kind := g.IntN(7); {
	case kind == 0 && !ends:
		return fmt.Sprintf("if %s%s {%s%s}", init, g.condition(2), g.open(), inner())
	case kind == 1 && !ends:
		return fmt.Sprintf("L%d: for i, v := range []int{1, 2} {%sif %s { say(i + v); continue L%[1]d }%[4]s%s}",
			mark, g.open(), g.condition(1), g.end, g.block(depth-1, false, true))
	case kind == 2:
		return fmt.Sprintf("{ a, b := %s, %s%sif %s { say(a + b) }%[3]s%[5]s}", g.pick("b", "say(a)"), g.pick("2", "a"), g.end, g.condition(1), inner())
	case kind == 3 || kind == 4:
		cases := []string{`case "x"`, `case "y", "z"`, `case "w"`, "default"}
		tag := "mode"
		if kind == 4 {
			tag, cases = "", []string{"case " + g.condition(1), "case " + g.condition(1) + ", " + g.condition(0), "default"}
		}
		g.Shuffle(len(cases), func(i, j int) { cases[i], cases[j] = cases[j], cases[i] })
		text := "switch " + init + tag + " {" + g.open()
		for i, head := range cases {
			text += head + ":" + g.open()
			if !ends && g.IntN(5) == 0 {
				text += "if " + g.condition(1) + " { break }" + g.end
			}
			if i+1 < len(cases) && g.IntN(4) == 0 {
				text += g.block(depth-1, false, inLoop) + "fallthrough" + g.end
			} else {
				text += inner()
			}
		}
		return text + "}"
	case kind == 5:
		return fmt.Sprintf("if %s {%s%s} else if %s%s {%[2]s%[6]s} else {%[2]s%[7]s}", g.condition(1), g.open(), inner(), init, g.condition(1), inner(), inner())
	}
	return fmt.Sprintf("if %s%s {%s%s} else {%[3]s%[5]s}", init, g.condition(2), g.open(), inner(), inner())
}

func (g *brancher) open() string { return strings.TrimPrefix(g.end, ";") }

// TestGeneratedBranches holds pruned functions to what they did before, however their text is laid out.
func TestGeneratedBranches(t *testing.T) {
	t.Parallel()
	source := `package main
import "fmt"
const on, off, mode = true, false, "y"
var asked int
func ask(n int) bool { asked++; fmt.Print("?", n); return asked%3 > 0 }
func say(n int) int { fmt.Print(" ", n); return n + 1 }
`
	var calls string
	for i := range 15 * *programs {
		g := brancher{Rand: rand.New(rand.NewPCG(uint64(i), 0))}
		g.end = g.pick("\n", "; ", " // after\n// before\n")
		source += fmt.Sprintf("func f%d(a, b int) int {\n%s}\n", i, g.block(3, true, false))
		calls += fmt.Sprintf("fmt.Println(%d, f%[1]d(0, 1), f%[1]d(2, 2), f%[1]d(3, 5))\n", i)
	}
	c := unpack(t, &txtar.Archive{Files: []txtar.File{
		{Name: "go.mod", Data: []byte("module m\n\ngo 1.24\n")},
		{Name: "main.go", Data: []byte(source + "func main() {\n" + calls + "}\n")},
		{Name: "lacks", Data: []byte("if off {\nif on {\n")},
	}})
	c.notes["want"] = goRun(t, "go", c.dir, ".", "")
	c.check(t, "")
}
