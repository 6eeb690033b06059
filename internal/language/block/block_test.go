package block

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"quench/internal/settings/params"
)

func constantsOf(t *testing.T, toml string) Constants {
	t.Helper()
	space, err := params.ParseSpace("space.toml", []byte(toml))
	if err != nil {
		t.Fatal(err)
	}
	return Constants{Set: params.Set{Space: space, Values: space.Defaults()}, Implied: params.Space{{Name: "TimeLimit", Default: 2}}}
}

const heat = "[Heat]\ndefault = 3\nmin = 0\nmax = 9\n"

func refresh(t *testing.T, name, source string, c Constants) (refreshed, warning, filled string) {
	t.Helper()
	f, err := Parse(name, []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	data, warning, err := f.Refreshed(c)
	text, fillErr := f.Filled(c)
	if err != nil || fillErr != nil {
		t.Fatal(err, fillErr)
	}
	return string(data), warning, string(text)
}

func TestAFileStaysAsItWasSaved(t *testing.T) {
	const clean = "// quench:begin\n// quench:end\nint main() {} // 温度"
	c := constantsOf(t, heat)
	want, _, _ := refresh(t, "a.cpp", clean, c)
	if !strings.Contains(want, "\nconstexpr double Heat = 3.0;\n") {
		t.Fatal(want)
	}
	crlf := func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") }
	utf16 := func(order unicode.Endianness) func(string) string {
		return func(s string) string {
			s, _ = unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(crlf(s))
			return s
		}
	}
	for name, save := range map[string]func(string) string{
		"CRLF": crlf, "CR": func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"BOM": func(s string) string { return "\ufeff" + s }, "UTF-16LE": utf16(unicode.LittleEndian), "UTF-16BE": utf16(unicode.BigEndian),
	} {
		if refreshed, _, filled := refresh(t, "a.cpp", save(clean), c); refreshed != save(want) || filled != want {
			t.Errorf("%s: the file is %q, and the submission %q", name, refreshed, filled)
		}
	}
	const shiftJIS = "\x89\xb7\x93\x78"
	if refreshed, _, _ := refresh(t, "a.cpp", clean+shiftJIS, c); refreshed != want+shiftJIS {
		t.Errorf("got %q", refreshed)
	}
}

func TestNothingOfTheUsersIsLost(t *testing.T) {
	c := constantsOf(t, heat)
	made, _, _ := refresh(t, "a.cpp", "// quench:begin\n// quench:end\n", constantsOf(t, heat+strings.Replace(heat, "Heat", "Gone", 1)))
	current, _, _ := refresh(t, "a.cpp", "// quench:begin\n// quench:end\n", c)
	formatted := strings.ReplaceAll(current, " = ", " =\n    ")
	for _, test := range []struct{ source, want, warning string }{
		{made, current, ""},
		{formatted, formatted, ""},
		{strings.Replace(current, "3.0", "4.0", 1), current, ""},
		{"// quench:begin\nconst double Heat = 5;\n// quench:end\n", current, ""},
		{source: "// quench:begin\nconst double Heat = 5, mine = 2;\n// quench:end\n", warning: "a.cpp:2: "},
		{source: strings.Replace(current, "// quench:end", "int mine;\n// quench:end", 1), warning: "a.cpp:5: "},
	} {
		if test.warning != "" {
			test.want = test.source
		}
		refreshed, warning, filled := refresh(t, "a.cpp", test.source, c)
		if refreshed != test.want || filled != current || !strings.HasPrefix(warning, test.warning) || (warning == "") != (test.warning == "") {
			t.Errorf("%q became %q, with the warning %q", test.source, refreshed, warning)
		}
	}
}

func TestAnImpliedConstantYields(t *testing.T) {
	for line, yields := range map[string]bool{
		"static const double TimeLimit = 1.9;": true, "#define TimeLimit 2": true, "struct TimeLimit {": true, "pub const TimeLimit: f64 = 1.9;": true,
		"while t < TimeLimit {": false, "if t > TimeLimit: done = True": false, "// TimeLimit = 2": false, "bool b = TimeLimit == 2;": false, "int MyTimeLimit = 2;": false,
	} {
		_, _, filled := refresh(t, "a.cpp", "// quench:begin\n// quench:end\n"+line, constantsOf(t, ""))
		if strings.Contains(filled, "TimeLimit = 2.0") == yields {
			t.Errorf("got %q", filled)
		}
	}
}

func TestFaults(t *testing.T) {
	const begin, end = "# quench:begin\n", "# quench:end\n"
	for _, test := range []struct{ name, source, space, want string }{
		{"a.py", "x = 'quench:begin'\n", heat, "add the two lines `# quench:begin` and `# quench:end`"},
		{"a.py", begin, "", "a.py:1: quench:begin has no quench:end"},
		{"a.py", end + begin, "", "a.py:1: quench:end has no quench:begin"},
		{"a.py", begin + end + begin + end, "", "a.py:3: quench:begin stands on line 1 already"},
		{"a.py", begin + end + end, "", "a.py:3: quench:end stands on line 2 already"},
		{"a.py", "\xff\xfe\x00\xd8", "", "marked as UTF-16"},
		{"a.py", begin + end, strings.Replace(heat, "Heat", "None", 1), "None has a meaning of its own in Python"},
		{"a.rs", begin + end, strings.Replace(heat, "Heat", "Self", 1), "Self has a meaning of its own in Rust"},
		{"a.cc", begin + end, strings.Replace(heat, "Heat", "EOF", 1), "EOF has a meaning of its own in C++"},
		{"a.rb", begin + end, heat, "only for C++"},
	} {
		f, err := Parse(test.name, []byte(test.source))
		if err == nil {
			_, err = f.Filled(constantsOf(t, test.space))
		}
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, want %q", test.source, err, test.want)
		}
	}
}
