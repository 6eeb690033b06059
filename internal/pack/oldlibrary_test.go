package pack

import (
	"fmt"
	"strings"
	"testing"

	"quench/internal/settings/contest"
)

func TestJudgesSortServesOnlyIfNothingElseFits(t *testing.T) {
	t.Parallel()
	dir := lone(t, "import \"sort\"\n\nfunc main() { a := []int{2, 1}; sort.Slice(a, func(i, j int) bool { return a[i]%2 < a[j]%2 }) }\n")
	for limit, polyfilled := range map[int]bool{8000: true, 2000: false} {
		result := mustPack(t, ".", Options{Dir: dir, Go: "1.22", Limit: contest.Limit{Max: limit, Unit: contest.Bytes}})
		wantAll(t, "the file", string(result.Source), []string{"sort.Slice("}, !polyfilled)
		wantAll(t, "the warnings", strings.Join(result.Warnings, "\n"), []string{"main.go:5:38: the file does not fit with your Go's sort.Slice"}, !polyfilled)
	}
}

func TestViewsOfStandardTypes(t *testing.T) {
	t.Parallel()
	const head = `import ("index/suffixarray"; "reflect"; "unsafe")

type index = suffixarray.Index
type own suffixarray.Index
type holder struct { n int; x index }

var x, h, kept = new(index), new(holder), []any{}

func cast[T any](p *T) *int { return (*int)(unsafe.Pointer(p)) }
func second(of any) reflect.Value { return reflect.ValueOf(of).Elem().Field(1) }

func main() { `
	for body, place := range map[string]string{
		`println(*(*int)(unsafe.Pointer(x)))`:                                          "14:31",
		`p := unsafe.Pointer((*own)(x)); println(p)`:                                   "14:20",
		`println((*index)(unsafe.Pointer(new([9]int))))`:                               "14:23",
		`println(unsafe.Add(unsafe.Pointer(h), 8))`:                                    "14:34",
		`println(cast(x))`:                                                             "11:45",
		`var v any = x; println(second(v).Len())`:                                      "12:44",
		`kept = append(kept, x); reflect.ValueOf(kept[0]).Elem().FieldByName("sa")`:    "14:83",
		`p := unsafe.Pointer(h); println((*holder)(p), cast(&h.n), second(h).IsValid)`: "",
		`println(reflect.TypeOf(x).String())`:                                          "",
	} {
		_, err := Pack(t.Context(), ".", Options{Dir: lone(t, head+body+" }\n"), Go: "1.12"})
		want := "main.go:" + place + ": this looks at the private fields of index/suffixarray.Index"
		if place == "" && err != nil || place != "" && !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want a refusal at %q", body, err, place)
		}
	}
}

func TestNewLetterThatIsPrinted(t *testing.T) {
	t.Parallel()
	dir := lone(t, "import \"fmt\"\n\ntype 𱍐 int\n\nfunc main() { fmt.Printf(\"%T\", 𱍐(1)) }\n")
	wantAll(t, "the file", string(mustPack(t, ".", Options{Dir: dir, Go: "1.21"}).Source), []string{"type 𱍐 int"}, true)
	_, err := Pack(t.Context(), ".", Options{Dir: dir, Go: "1.20"})
	wantAll(t, "the refusal", fmt.Sprint(err), []string{"main.go:5:6: the name 𱍐 has a letter that is newer than Unicode 13"}, true)
}
