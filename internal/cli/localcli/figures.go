package localcli

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/dustin/go-humanize/english"

	"quench/internal/cli"
	"quench/internal/results/stats"
)

// jsonVersion is the version of what --json prints.
const jsonVersion = 1

func printJSON[T any](w io.Writer, document T) error {
	encoder := json.NewEncoder(cli.Verbatim(w))
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}

func newTable(w io.Writer) *tabwriter.Writer {
	return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
}

// decimal writes x with two decimals, or with more if it takes them to show four digits.
func decimal(x float64) string {
	if size := math.Abs(x); size >= 1e21 || size != 0 && size < 1e-9 {
		return strconv.FormatFloat(x, 'g', 6, 64)
	}
	if x == math.Trunc(x) {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'f', max(2, 3-int(math.Floor(math.Log10(math.Abs(x))))), 64)
}

// figureIn writes the figure of a name, or a dash if there is none.
func figureIn(figures map[string]float64, name string) string {
	if x, ok := figures[name]; ok {
		return decimal(x)
	}
	return "-"
}

func signedFigure(x float64) string {
	if x > 0 {
		return "+" + decimal(x)
	}
	return decimal(x)
}

func signedPercent(x float64) string {
	switch size := math.Abs(x); {
	case size >= 1e9:
		return fmt.Sprintf("%+.3g%%", x)
	case size != 0 && size < 0.1:
		return fmt.Sprintf("%+.3f%%", x)
	}
	return fmt.Sprintf("%+.2f%%", x)
}

// withInterval writes an estimate and its interval, each number as format does.
func withInterval(e stats.Estimate, format func(float64) string) string {
	if e.N < 2 {
		return format(e.Mean) + " (no interval from one seed)"
	} else if !e.Bounded() {
		return format(e.Mean) + " (no interval from so few seeds)"
	}
	return fmt.Sprintf("%s (95%% interval %s to %s)", format(e.Mean), format(e.Low), format(e.High))
}

func counted(n int, noun string) string {
	return fmt.Sprint(n, " ", english.PluralWord(n, noun, ""))
}

func winsAndLosses(c stats.Comparison) string {
	return counted(c.Wins, "win") + ", " + counted(c.Losses, "loss") + ", " + counted(c.Ties, "tie")
}

// oneLine keeps a name or a tool's words within their line or their cell of a table.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
