package block

import (
	"path/filepath"
	"strings"
)

// A dialect is how one language spells the parts of a block.
type dialect struct {
	name     string
	comment  string
	reserved []string // among the names that a parameter can have, which start with a capital

	realType, intType, longType, boolType, textType string
	tableType                                       string // "#" stands for the length
	truths                                          [2]string

	// These are formats.
	constant, variable string // of a name, a type, a value and a unique number; each has as many lines as the other
	function           string // of a name, a type and a value
	escape             string // of a code point in a string
	table              string // of a list of numbers
	lookup             string // of a quoted name and the number to fall back on
	toInt              string // of a whole number and a type
	round              string // of a number; halves go away from zero, as in Go
	choose             string // of a list of strings and an index
	along              string // of a table, and whether the feature's scale and the value's are logarithmic

	// This code comes first in a block that needs it. That for tuning takes the place of the heading's one line.
	forChoices, forCurves, forTuning string
}

func dialectOf(name string) *dialect {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".cpp", ".cc", ".cxx", ".c++":
		return &cpp
	case ".rs":
		return &rust
	case ".py":
		return &python
	}
	return nil
}

var cpp = dialect{
	name: "C++", comment: "//",
	reserved: []string{"NULL", "EOF", "FILE", "NAN", "INFINITY"},
	realType: "double", intType: "int", longType: "long long", boolType: "bool", textType: "std::string_view",
	tableType: "std::array<double, #>", truths: [2]string{"false", "true"},

	constant: "constexpr %[2]s %[1]s = %[3]s;",
	variable: "const %[2]s %[1]s = %[3]s;",
	function: "inline %[2]s %[1]s(double x) { return %[3]s; }",
	escape:   `\U%08x`,
	table:    "{{%s}}",
	lookup:   "quench_lookup(%s, %s)",
	toInt:    "static_cast<%[2]s>(%[1]s)",
	round:    "std::round(%s)",
	choose:   "std::initializer_list<const char*>{%s}.begin()[static_cast<int>(%s)]",
	along:    "quench_along(x, %s, %s, %s)",

	forChoices: "#include <string_view>",
	forCurves: `#include <array>
#include <cmath>
template <class Points> double quench_along(double x, const Points& p, bool log_x, bool log_y) {
    unsigned i = 0;
    for (; i + 2 < p.size() && x > p[i]; i += 2) {
        if (x < p[i + 2]) {
            double share = log_x ? std::log(x / p[i]) / std::log(p[i + 2] / p[i]) : (x - p[i]) / (p[i + 2] - p[i]);
            return log_y ? p[i + 1] * std::pow(p[i + 3] / p[i + 1], share) : p[i + 1] + share * (p[i + 3] - p[i + 1]);
        }
    }
    return p[i + 1];
}`,
	forTuning: `#include <cstdlib>
#include <string>
inline double quench_lookup(const std::string& name, double current) {
    for (unsigned i = 0;; i++) {
        const char* values = std::getenv((i ? "{env}" + std::to_string(i) : "{env}").c_str());
        if (!values) return current;
        auto at = (" " + std::string(values)).find(" " + name + "=");
        if (at != std::string::npos) return std::strtod(values + at + name.size() + 1, nullptr);
    }
}
#line {next line}`,
}

var rust = dialect{
	name: "Rust", comment: "//",
	reserved: []string{"Self", "Some", "None", "Ok", "Err"},
	realType: "f64", intType: "i64", longType: "i64", boolType: "bool", textType: "&'static str",
	tableType: "[f64; #]", truths: [2]string{"false", "true"},

	constant: "#[allow(dead_code, non_upper_case_globals)]\npub const %[1]s: %[2]s = %[3]s;",
	variable: "// A variable while it is tuned, which takes Rust 1.82 or later:\nquench_variable!(quench_%[4]d as %[1]s: %[2]s = %[3]s);",
	function: "#[allow(dead_code, non_snake_case)]\npub fn %s(x: f64) -> %s { %s }",
	escape:   `\u{%x}`,
	table:    "[%s]",
	lookup:   "quench_lookup(%s, %s)",
	toInt:    "%s as %s",
	round:    "%s.round()",
	choose:   "[%s][%s as usize]",
	along:    "quench_along(x, &%s, %s, %s)",

	forCurves: `#[allow(dead_code)]
fn quench_along(x: f64, mut p: &[f64], log_x: bool, log_y: bool) -> f64 {
    while p.len() > 2 && x > p[0] {
        if x < p[2] {
            let share = if log_x { (x / p[0]).ln() / (p[2] / p[0]).ln() } else { (x - p[0]) / (p[2] - p[0]) };
            return if log_y { p[1] * (p[3] / p[1]).powf(share) } else { p[1] + share * (p[3] - p[1]) };
        }
        p = &p[2..];
    }
    p[1]
}`,
	// Only a safe extern static is read as a constant is, without "*" or unsafe, and yet is not folded by the compiler.
	// A constructor, which the loader runs before main, fills in its symbol, which must be in ASCII.
	forTuning: strings.ReplaceAll(`#[allow(dead_code)] fn quench_lookup(name: &str, current: f64) -> f64 {
(0..).map_while(|i| ::std::env::var(if i == 0 { "{env}".to_string() } else { format!("{env}{}", i) }).ok())
.find_map(|values| values.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=').map(|x| x.parse().unwrap())))
.unwrap_or(current) }
#[allow(unused_macros)] macro_rules! quench_variable { ($symbol:ident as $name:ident: $type:ty = $value:expr) => {
#[allow(dead_code, improper_ctypes, non_upper_case_globals)]
unsafe extern "C" { pub safe static $symbol: $type; }
#[allow(unused_imports)] pub use $symbol as $name;
#[allow(non_upper_case_globals)] const _: () = {
#[unsafe(export_name = stringify!($symbol))]
static mut quench_value: ::std::mem::MaybeUninit<$type> = ::std::mem::MaybeUninit::uninit();
extern "C" fn quench_init() { unsafe { quench_value = ::std::mem::MaybeUninit::new($value) } }
#[used] #[cfg_attr(windows, unsafe(link_section = ".CRT$XCU"))]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(any(windows, target_vendor = "apple")), unsafe(link_section = ".init_array"))]
static quench_constructor: extern "C" fn() = quench_init; }; }; }`, "\n", " "),
}

var python = dialect{
	name: "Python", comment: "#",
	reserved: []string{"True", "False", "None"},
	realType: "float", intType: "int", longType: "int", boolType: "bool", textType: "str",
	tableType: "tuple", truths: [2]string{"False", "True"},

	constant: "%[1]s = %[3]s",
	variable: "%[1]s = %[3]s",
	function: "def %s(x: float) -> %s: return %s",
	escape:   `\U%08x`,
	table:    "(%s)",
	lookup:   "float(quench_values.get(%s, %s))",
	toInt:    "%[2]s(%[1]s)",
	round:    "quench_round(%s)",
	choose:   "[%s][int(%s)]",
	along:    "quench_along(x, %s, %s, %s)",

	forCurves: `def quench_along(x, p, log_x, log_y):
    from math import log
    while len(p) > 2 and x > p[0]:
        if x < p[2]:
            share = log(x / p[0]) / log(p[2] / p[0]) if log_x else (x - p[0]) / (p[2] - p[0])
            return p[1] * (p[3] / p[1]) ** share if log_y else p[1] + share * (p[3] - p[1])
        p = p[2:]
    return p[1]
def quench_round(y): return int(y) + int(2 * (y - int(y)))`,
	forTuning: `quench_values = dict(pair.split("=") for name, values in __import__("os").environ.items() ` +
		`if name.rstrip("0123456789") == "{env}" for pair in values.split())`,
}
