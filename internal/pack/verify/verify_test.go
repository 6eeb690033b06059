package verify

import (
	"go/constant"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
)

// output returns a file in which each "@" stands for the next symbol.
func output(source string, symbols ...*codegen.Symbol) *codegen.Output {
	out := new(codegen.Output)
	for i, part := range strings.Split("package main\n"+source, "@") {
		if i > 0 {
			out.Names = append(out.Names, codegen.Name{Offset: len(out.Source), Symbol: symbols[i-1]})
			out.Source = append(out.Source, symbols[i-1].Name...)
		}
		out.Source = append(out.Source, part...)
	}
	return out
}

func TestOutput(t *testing.T) {
	global, local := &codegen.Symbol{Name: "n"}, &codegen.Symbol{Name: "n"}
	two := &codegen.Symbol{Name: "c", Object: types.NewConst(token.NoPos, nil, "c", types.Typ[types.Int], constant.MakeInt64(2))}
	for _, test := range []struct {
		name string
		out  *codegen.Output
		want string // in the error
	}{
		{"sound", output("var @ int\nfunc f(@ int) int { return @ }", global, local, local), ""},
		{"capture", output("var @ int\nfunc f(@ int) int { return @ }", global, local, global), "two things would be called n"},
		{"same constant", output("const @ = 2", two), ""},
		{"changed constant", output("const @ = 3", two), "the constant c would change"},
		{"name in a comment", output("// @", global), "the name n would be lost"},
		{"syntax", output("func {"), "cannot keep the meaning"},
		{"types", output("var n int = ``"), "cannot keep the meaning"},
		{"too new", output("var n = 0b1"), "needs Go 1.13, and the judge has 1.12"},
	} {
		_, err := Output(&program.Program{Fset: token.NewFileSet(), Std: stdlib.New(nil, stdlib.Setup{Version: 12})}, test.out, 12)
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: %v, want %q", test.name, err, test.want)
		}
	}
}
