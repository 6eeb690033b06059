package scluster

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"quench/internal/dev/browsertest"
	"quench/pkg/scluster"
)

func TestInBrowser(t *testing.T) {
	b := browsertest.Start(t)
	open := func(d drawing, number int) {
		t.Helper()
		html, err := d.HTML(number)
		if err != nil {
			t.Fatal(err)
		}
		b.Open(html)
	}
	expectHidden := func(selector string) {
		t.Helper()
		if got := b.Text(selector); got != "" {
			t.Errorf("%s shows %q, want it hidden", selector, got)
		}
	}
	attribute := func(selector, name string) string {
		return browsertest.Eval[string](b, "document.querySelector('"+selector+"').getAttribute('"+name+"')")
	}

	// The page opens at the invalid case.
	const name = `</title></script><img src=x onerror="throw 1">.out`
	open(draw(t, name, valid+split), 0)
	b.Expect("h1", name)
	b.Expect("#fault", "2 clusters; 1 at row 1, column 5 is cut off")
	if got, want := attribute("#marks", "d"), markPath(scluster.Point{Col: 4}); got != want {
		t.Errorf("the marks are %q, want %q", got, want)
	}
	b.CheckLayout("view-invalid")

	// The script draws another case as the picture does.
	b.Click("#previous")
	expectHidden("#fault")
	b.Expect("#facts", "Cost 2,705.00")
	first := draw(t, "", valid).Scenes[0]
	for selector, want := range map[string]string{"#homes": first.Homes(), "#moves": first.Moves(), "#links": first.Links, "#marks": ""} {
		if got := attribute(selector, "d"); got != want {
			t.Errorf("%s is %q, want %q", selector, got, want)
		}
	}

	b.Point("#dots circle")
	b.Expect("#tip", "Individual 1 Power 2 Home row 1, column 4 End row 2, column 3 Steps 2")
	b.Expect("#tip", "Cost 1,010.00")
	b.Point("h1")
	expectHidden("#tip")

	for _, slide := range []struct{ keys, x, links string }{{kb.Home, "3", "0"}, {kb.End, "2", "1"}} {
		b.Press("#time", slide.keys)
		if x, links := attribute("#dots circle", "cx"), attribute("#links", "opacity"); x != slide.x || links != slide.links {
			t.Errorf("the first dot is at x = %s and the links have opacity %s, want %s and %s", x, links, slide.x, slide.links)
		}
	}

	// A word in the answer stays text.
	open(draw(t, "a.out", "</script><b>"), 0)
	b.Expect("#fault", `"</script><b>"`)

	open(largest(), 59)
	b.Press("#case", kb.ArrowDown)
	if dots, number := b.Count("#dots circle"), browsertest.Eval[int](b, "scene.number"); dots != scluster.MaxK || number != 60 {
		t.Errorf("case %d shows %d dots, want case 60 with %d", number, dots, scluster.MaxK)
	}
	b.CheckLayout("view-large")
}
