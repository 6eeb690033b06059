package observe

import (
	"strings"
	"testing"
)

func TestMark(t *testing.T) {
	const head = "\ufeffpackage p\r\nimport (sa \"m/pkg/anneal\"; \"m/tuned\")\r\nfunc f(n, given float64) { "
	for source, want := range map[string]string{
		`_ = sa.Schedule{To: tuned.B / n, From: n * tuned.A(n)}`:      `_ = sa.Schedule{To: <"To", "B", tuned.B / n), From: <"From", "A", n * tuned.A(n))}`,
		`_ = sa.Schedule{float64(tuned.A), tuned.A * tuned.R}`:        `_ = sa.Schedule{<"From", "A", float64(tuned.A)), <"To", "A R", tuned.A * tuned.R)}`,
		`x := 2 * tuned.A; _ = sa.Schedule{From: x, To: 1 / tuned.B}`: `x := 2 * tuned.A; _ = sa.Schedule{From: <"From", "A", x), To: 1 / tuned.B}`,
		`sa.NewChoice(tuned.A, 1-tuned.A, 3).Name()`:                  `sa.NewChoice(tuned.A, 1-tuned.A, 3).QuenchWeights("A", "1-A", "").Name()`,

		`x := tuned.A; x += n; _ = sa.Schedule{From: x, To: tuned.B + 1}`: ``,
		`{ given := tuned.A }; _ = sa.Schedule{From: given}`:              ``,
		`_ = other.Schedule{From: tuned.A}; sa.NewChoice(weights...)`:     ``,
	} {
		if want = strings.ReplaceAll(want, "<", "sa.QuenchBehind("); want == "" {
			want = source
		}
		if got := string(mark([]byte(head + source + "}"))); got != head+want+"}" {
			t.Errorf("got  %s\nwant %s}", strings.TrimPrefix(got, head), want)
		}
	}
}
