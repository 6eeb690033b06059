package scluster

import (
	"encoding/xml"
	"fmt"
	"maps"
	"strings"
	"testing"

	"quench/pkg/scluster"
)

// The statement's sample, twice.
const (
	sampleCase = "5 5\n0 0 0 1 0\n0 0 0 0 0\n2 0 5 0 4\n0 0 0 0 0\n0 3 0 0 0\n2 3 2 3 3\n"
	input      = "2\n" + sampleCase + sampleCase
	valid      = "0 0 0 0 0\n0 0 1 0 0\n0 2 5 4 0\n0 0 3 0 0\n0 0 0 0 0\n"
	split      = "0 0 0 0 1\n0 0 0 0 0\n0 2 5 4 0\n0 0 3 0 0\n0 0 0 0 0\n"
)

func draw(t *testing.T, name, output string) drawing {
	t.Helper()
	cases, err := scluster.ParseCases([]byte(input))
	if err != nil {
		t.Fatal(err)
	}
	return newDrawing(name, cases, []byte(output))
}

// A picture is what the tests read of an SVG file.
type picture struct {
	Dots []struct {
		X     int    `xml:"cx,attr"`
		Y     int    `xml:"cy,attr"`
		Fill  string `xml:"fill,attr"`
		Title string `xml:"title"`
	} `xml:"g>g>circle"`
	Marks []struct {
		Path string `xml:"d,attr"`
	} `xml:"g>path"`
	Notes []string `xml:"text>tspan"`
}

func readPicture(t *testing.T, d drawing, number int) picture {
	t.Helper()
	svg, err := d.SVG(number)
	if err != nil {
		t.Fatal(err)
	}
	var p picture
	if err := xml.Unmarshal(svg, &p); err != nil {
		t.Fatalf("%v in\n%s", err, svg)
	}
	return p
}

func TestPicture(t *testing.T) {
	p := readPicture(t, draw(t, "a.out", split+valid), 2)
	if len(p.Dots) != 5 {
		t.Fatalf("%d dots, want 5", len(p.Dots))
	}
	one, two, three := p.Dots[0], p.Dots[1], p.Dots[4]
	if one.X != 2 || one.Y != 1 || one.Title != "individual 1, power 2, cost 1,010.00" {
		t.Errorf("the first dot is %+v", one)
	}
	if one.Fill == two.Fill || one.Fill != three.Fill {
		t.Errorf("powers 2, 3 and 2 have the colours %s, %s and %s", one.Fill, two.Fill, three.Fill)
	}
	if want := "= 2,666.67 for moves + 38.33 for contacts"; p.Notes[0] != want || p.Marks[0].Path != "" {
		t.Errorf("note %q and marks %q, want %q and none", p.Notes, p.Marks[0].Path, want)
	}
}

func TestFaultsAreMarked(t *testing.T) {
	marks := func(cells ...scluster.Point) string { return joinPaths(cells, markPath) }
	at := func(row, col int) scluster.Point { return scluster.Point{Row: row, Col: col} }
	tests := []struct {
		name, output string
		number       int
		note, marks  string
	}{
		{"split", valid + split, 2, "2 clusters", marks(at(0, 4))},
		{"missing", strings.Replace(valid, "3", "0", 1) + valid, 1, "3 is missing", marks(at(4, 1))},
		{"repeated", strings.Replace(valid, "3", "1", 1) + valid, 1, "1 is repeated", marks(at(1, 2), at(3, 2), at(4, 1))},
		{"too large", strings.Replace(valid, "3", "6", 1) + valid, 1, "is 6", marks(at(3, 2))},
		{"markup", strings.Replace(valid, "3", "</text>&\x01\xff", 1), 1, `"</text>&\x01\xff"`, marks(at(3, 2))},
		{"truncated", valid + "0 0 0", 2, "ends early", marks(at(0, 3))},
		{"empty", "", 2, "not read, because of the fault in case 1", ""},
		{"overlong", valid + valid + "7", 2, "too long", ""},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			p := readPicture(t, draw(t, "a.out", test.output), test.number)
			if note := strings.Join(p.Notes, ""); !strings.HasPrefix(note, "Invalid: ") || !strings.Contains(note, test.note) {
				t.Errorf("the note is %q, want %q in it", note, test.note)
			}
			if p.Marks[0].Path != test.marks {
				t.Errorf("the marks are %q, want %q", p.Marks[0].Path, test.marks)
			}
			if len(p.Dots) < 5 {
				t.Errorf("only %d of 5 individuals are drawn", len(p.Dots))
			}
		})
	}
}

func TestNoSuchCase(t *testing.T) {
	d := draw(t, "a.out", valid+valid)
	for _, render := range []func(int) ([]byte, error){d.SVG, d.HTML} {
		for _, number := range []int{-1, 3} {
			if _, err := render(number); err == nil {
				t.Errorf("case %d of 2 was drawn", number)
			}
		}
	}
}

// The strokes, cut into single links, must be exactly the pairs that touch.
func TestLinksJoinThoseThatTouch(t *testing.T) {
	for seed := range int64(50) {
		c := scluster.Scatter(7, 2+int(seed)%48, seed)
		grid := c.Grid(c.Homes())
		want := map[[2]scluster.Point]int{}
		for _, who := range c.People {
			for _, j := range grid.Touching(who.Home) {
				want[[2]scluster.Point{who.Home, c.People[j].Home}] = 1
			}
		}
		got := map[[2]scluster.Point]int{}
		for _, stroke := range strings.Split(linksPath(grid), "M")[1:] {
			var from scluster.Point
			var dx, dy int
			if _, err := fmt.Sscanf(stroke, "%d %dl%d %d", &from.Col, &from.Row, &dx, &dy); err != nil {
				t.Fatal(err)
			}
			links := max(dx, -dx, dy)
			for range links {
				to := scluster.Point{Row: from.Row + dy/links, Col: from.Col + dx/links}
				got[[2]scluster.Point{from, to}]++
				got[[2]scluster.Point{to, from}]++
				from = to
			}
		}
		if !maps.Equal(got, want) {
			t.Fatalf("seed %d: links %v, want %v", seed, got, want)
		}
	}
}

// largest returns the largest file that the limits allow, in which nobody moves.
func largest() drawing {
	cases := make([]scluster.Case, scluster.MaxCases)
	var output []byte
	for i := range cases {
		cases[i] = scluster.Scatter(scluster.MaxN, scluster.MaxK, int64(i))
		output = cases[i].AppendAnswer(output, cases[i].Homes())
	}
	return newDrawing("large.out", cases, output)
}

func BenchmarkHTML(b *testing.B) {
	for b.Loop() {
		html, err := largest().HTML(1)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(len(html))/1e6, "MB/page")
	}
}
