package stdlib

import (
	"fmt"
	"strings"

	"quench/internal/pack/goversion"
)

// olderWays are what did the job of much-used names before those arrived, by name or by package.
var olderWays = map[string]string{
	"slices.Sort":             "sort.Ints or sort.Slice",
	"slices.Sorted":           "sort.Ints or sort.Slice",
	"slices.SortFunc":         "sort.Slice",
	"slices.SortedFunc":       "sort.Slice",
	"slices.SortStableFunc":   "sort.SliceStable",
	"slices.SortedStableFunc": "sort.SliceStable",
	"slices.BinarySearch":     "sort.SearchInts or sort.Search",
	"slices.BinarySearchFunc": "sort.Search",
	"slices.Clone":            "append",
	"slices.Insert":           "append and copy",
	"slices.Replace":          "append and copy",
	"strings.SplitSeq":        "strings.Split",
	"strings.FieldsSeq":       "strings.Fields",
	"io.ReadAll":              "ioutil.ReadAll",
	"errors.Is":               "==",
	"errors.As":               "a type assertion",
	"errors.AsType":           "a type assertion",
	"os.ReadDir":              "ioutil.ReadDir",
	"filepath.WalkDir":        "filepath.Walk",
	"atomic.Int64":            "atomic.AddInt64",
	"atomic.Uint64":           "atomic.AddUint64",
	"rand":                    "math/rand",
	"maphash":                 "hash/fnv",
	"slog":                    "log",
}

// OlderWay returns what every judge has for the job of a name such as "slices.Sort", or "".
func OlderWay(name string) string {
	if way, ok := olderWays[name]; ok {
		return way
	}
	if strings.HasSuffix(name, ".Unwrap") {
		return "errors.Unwrap"
	}
	pkg, _, _ := strings.Cut(name, ".")
	return olderWays[pkg]
}

// Refusal says that a judge with Go target lacks a name, which cannot be polyfilled either.
func Refusal(name string, since, target goversion.Go) string {
	advice := "do without it"
	if way := OlderWay(name); way != "" {
		advice = "use " + way
	}
	return fmt.Sprintf("%s needs Go %s, and the judge has %s; pack has no polyfill for it, so %s or raise --go", name, since, target, advice)
}
