package tomlfile

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
	"pgregory.net/rapid"
)

func TestLimits(t *testing.T) {
	const many = 100_000
	for name, c := range map[string]struct{ text, want string }{
		"tables":              {"\na = " + strings.Repeat("{a=", many), "x.toml:2: arrays and inline tables are nested more than the maximum of 10000"},
		"lists":               {"a = " + strings.Repeat("[\n", many), "x.toml:10001: arrays and inline tables"},
		"both":                {"a = " + strings.Repeat("[{a=", many), "nested more"},
		"closed tables":       {"a = " + strings.Repeat("{a=", 1000) + "1" + strings.Repeat("}", 1000), "longer than the limit"},
		"dots":                {strings.Repeat("a . ", many) + "a = 1", "longer than the limit"},
		"quoted dots":         {strings.Repeat(`"".`, many) + "a = 1", "longer than the limit"},
		"header":              {"[[" + strings.Repeat("a.", many) + "a]]", "longer than the limit"},
		"after a string":      {`a = ["""\""""", '\', '''"'''', "#", ` + strings.Repeat("[", many), "nested more"},
		"long name":           {"[" + strings.Repeat("a", many) + "]", "longer than the limit of 256 bytes"},
		"items":               {"a = [" + strings.Repeat("{},", maxItems+1) + "]", "more keys and items"},
		"UTF-16 with no mark": {"a\x00=\x001\x00", "x.toml:1: the file is not UTF-8, and has no byte-order mark"},
		"prose":               {strings.Repeat("some words ", many), "x.toml:1: expected '=' after key"},
		"huge number":         {"a = " + strings.Repeat("9", many), "is too large for a whole number"},
	} {
		if _, err := Parse("x.toml", []byte(c.text)); err == nil || !strings.Contains(err.Error(), c.want) || len(err.Error()) > 1000 {
			t.Errorf("%s: got %.200v, want %q", name, err, c.want)
		}
	}
}

func TestSyntaxErrorsNameTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"\njudge = topcoder":      "x.toml:2: expected value in `judge = topcoder`; text goes in straight double quotes",
		"goal = “max”":            "x.toml:1: expected value in `goal = “max”`; text goes",
		"a = 1\nb = \"x\nc = 2":   "x.toml:2: basic strings cannot have new lines, in `b = \"x`",
		"\n# caf\xe9":             "x.toml:2: invalid UTF-8 character in comment; save the file as UTF-8",
		"a = 1\n\na = 2":          "x.toml:3: a is given twice, first on line 1",
		"[A]\n[B]\n[A]":           "x.toml:3: A is given twice, first on line 1",
		"A = {b = 1}\n[A]":        "x.toml:2: A is given twice",
		"A = 1\n[A.b]":            "x.toml:2: A is given twice",
		"[A]\nb = {c = 1, c = 2}": "x.toml:2: A.b.c is given twice",
		"A.b = 1\n[A]\nb = 2":     "x.toml:3: A.b is given twice",
		"[[A]]":                   "x.toml:1: no setting is a list of tables; write [A]",
		"a = 1e999":               "x.toml:1: 1e999 is too large",
	} {
		if _, err := Parse("x.toml", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// TestAgreesWithTheLibrarysDecoder joins scraps of TOML at random. Whatever the reference accepts must have the same values here.
func TestAgreesWithTheLibrarysDecoder(t *testing.T) {
	scraps := []string{"\n", "\n", "a = ", "b.c = ", "[a]\n", "[b.c]\n", "[", "]", "{", "}", ",", `"`, "'", `\`, `"""`, "#",
		"1", "-", "+", "0x_f", "0xf_f", "0o17", "0b1", "_0", ".5", "e3", "inf", "nan", "true", `"\u00e9"`, "[1, 2]", "{a = 1}"}
	var plain func(value any) any
	plain = func(value any) any {
		if table, ok := value.(*Table); ok {
			values := make(map[string]any)
			for key, value := range table.values {
				values[key] = plain(value)
			}
			return values
		}
		if items, ok := value.([]any); ok {
			for i := range items {
				items[i] = plain(items[i])
			}
		}
		return value
	}
	random, accepted := rand.New(rand.NewPCG(1, 2)), 0
	for range 10_000 {
		text := "a = "[:4*random.IntN(2)]
		for range 1 + random.IntN(6) {
			text += scraps[random.IntN(len(scraps))]
		}
		file, err := Parse("x.toml", []byte(text))
		var want map[string]any
		if toml.Unmarshal([]byte(text), &want) != nil || strings.Contains(text, "[[") {
			continue
		}
		if accepted++; err != nil || fmt.Sprint(plain(file)) != fmt.Sprint(want) {
			t.Fatalf("%q: got %v, %v; want %v", text, file, err, want)
		}
	}
	if accepted < 500 {
		t.Errorf("only %d files were valid", accepted)
	}
}

// TestLines writes files of keys in every style, between values that look like keys, and knows where it put each.
func TestLines(t *testing.T) {
	brackets := strings.Repeat("[{", 32)
	values := []string{
		"1.5", "1979-05-27 07:32:00.5", `"` + brackets + `\" # \\"`, `'` + brackets + `\'`, `""`, "true # it's " + brackets,
		"\"\"\"\n[K0]\nk1 = \\\n 2\"\"\"\"", "'''\nk0 = ''\n'''''", "[\n  [1, 2], # ]\n  {k2 = 1.0},\n]", "{ k1 = [], k2.k0 = {} }",
	}
	rapid.Check(t, func(t *rapid.T) {
		var text strings.Builder
		want := make(map[[2]string]int)
		write := func(table, key, format string) {
			want[[2]string{table, key}] = 1 + strings.Count(text.String(), "\n")
			style := rapid.SampledFrom([]string{"%s", `"%s"`, " '%s' "}).Draw(t, "style")
			text.WriteString(strings.Replace(format, "@", fmt.Sprintf(style, key), 1) + rapid.SampledFrom([]string{"\n", "\r\n\n"}).Draw(t, "end"))
		}
		for i := range rapid.IntRange(1, 4).Draw(t, "tables") {
			table := fmt.Sprint("K", i)
			write("", table, "[@]")
			for j := range rapid.IntRange(0, 4).Draw(t, "keys") {
				write(table, fmt.Sprint("k", j), "@"+rapid.SampledFrom([]string{"", ".x"}).Draw(t, "dot")+" = "+rapid.SampledFrom(values).Draw(t, "value"))
			}
		}
		file, err := Parse("x.toml", []byte(text.String()))
		if err != nil {
			t.Fatalf("%v\n%s", err, &text)
		}
		for path, line := range want {
			table := file
			if path[0] != "" {
				table, _ = file.Table(path[0])
			}
			if got := table.Line(path[1]); got != line {
				t.Fatalf("%v is on line %d, not %d\n%s", path, line, got, &text)
			}
		}
	})
}

func TestNumbersAreRefusedForTheRightReason(t *testing.T) {
	for value, want := range map[string][2]string{ // as a Number, and as an Int
		"1000000000000000000": {"1e+18", "1000000000000000000"},
		"5e4":                 {"50000", "50000"},
		"1e30":                {"1e+30", "x.toml:1: a 1e+30 is too large; the limit is 9223372036854775807"},
		"1.5":                 {"1.5", "x.toml:1: a must be a whole number"},
		"inf":                 {"x.toml:1: a must be a finite number", "x.toml:1: a must be a whole number"},
		`"7"`:                 {"x.toml:1: a must be a number, without quotes", "x.toml:1: a must be a whole number, without quotes"},
	} {
		if got := [2]string{read(t, value, (*Table).Number), read(t, value, (*Table).Int)}; got != want {
			t.Errorf("%s: got %q, want %q", value, got, want)
		}
	}
}

func read[T any](t *testing.T, value string, get func(*Table, string) (T, bool)) string {
	file, err := Parse("x.toml", []byte("a = "+value))
	if err != nil {
		t.Fatal(err)
	}
	if x, ok := get(file, "a"); ok {
		return fmt.Sprint(x)
	}
	return file.Err().Error()
}

func TestFaultsAreBounded(t *testing.T) {
	var text strings.Builder
	for i := range 10 * maxFaults {
		fmt.Fprintf(&text, "key%d = 1\n", i)
	}
	file, _ := Parse("x.toml", []byte(text.String()))
	file.Allow("other")
	lines := strings.Split(file.Err().Error(), "\n")
	if len(lines) > maxFaults+2 || !strings.HasPrefix(lines[0], "x.toml:1: ") || !strings.Contains(lines[len(lines)-1], "too many") {
		t.Errorf("%d lines, from %q to %q", len(lines), lines[0], lines[len(lines)-1])
	}
}
