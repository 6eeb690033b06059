package serve

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"quench/internal/dev/browsertest"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// tour looks at each screen, at both widths.
func tour(b *browsertest.Browser, s *site, name string) {
	s.Helper()
	for _, screen := range screens {
		b.Visit(s.url, screen)
		if images := b.Count("img"); images > 0 {
			s.Errorf("text became %d elements of /%s", images, screen)
		}
		b.CheckLayout("serve-" + name + "-" + cmp.Or(screen, "runs"))
	}
}

func TestResultsArriveInBrowser(t *testing.T) {
	b, s := browsertest.Start(t), newSite(t)
	tour(b, s, "empty")

	b.Visit(s.url, "")
	b.Expect("#scoreboard", "no runs yet")
	base, results := s.begin(store.Run{Name: "base", Seeds: "1-120", Partial: true}), s.scores(120, 1)
	s.record(base, results[:60])
	b.Await("#run-1", "60 of 120")
	tour(b, s, "one")

	// The reader has scrolled, and is typing.
	b.Visit(s.url, "seeds")
	b.Press("[name=filter]", "N>=12")
	b.Await(".range", "of 57")
	const place = `[$("matrix").scrollTop, document.activeElement.name, document.activeElement.value, $("seed-30").marked].join()`
	browsertest.Eval[chromedp.Void](b, `$("matrix").scrollTop = 500; $("seed-30").marked = true`)
	base.Partial = false
	s.record(base, results[60:])
	b.Await(".range", "1–100 of 114")
	if got := browsertest.Eval[string](b, place); got != "500,filter,N>=12,true" {
		t.Errorf("the reader's place is now %s", got)
	}
	idea := s.scores(120, 1.03)
	idea[6] = result.Result{Seed: 7, Verdict: result.Crashed, Reason: markup, Log: []byte(markup), Features: idea[6].Features}
	s.record(s.begin(store.Run{Name: markup, Note: markup}), idea)
	b.Await("#seed-7", "✕ crashed "+markup)

	// The address holds the sorting and the filter, and the keys follow them.
	b.Click("#column-2 a")
	b.Await("#matrix tbody th", "7")
	b.Visit(s.url, browsertest.Eval[string](b, "'seeds' + location.search"))
	b.Expect(".range", "of 114")
	second := b.Text("#matrix tbody tr:nth-child(2) th")
	b.Click("#matrix .cell a")
	b.Await("h1", "Seed 7")
	b.Expect(".side", "✕ crashed", markup)
	b.Expect(".side + .side", "base", "100.00%")
	b.Press("body", kb.ArrowRight)
	b.Await("#seed .pager", "2 of 114")
	b.Expect("h1", "Seed "+second)
	b.Press("[name=with]", "n")
	b.Await("#sides:not(:has(.side + .side))", "score")
	b.Press("[name=with]", "k")
	b.Await("#sides:not(:has(.side + .side))", "✕ crashed")

	b.Visit(s.url, "compare")
	b.Expect(".verdict", markup+" is better than base, though it fails more often")
	b.Expect("#losses tbody tr", "7 ✕ crashed")
	b.Expect("#splits", "By N", "By iterations")

	b.Visit(s.url, "study")
	s.AddStudy(6, 300, markup)
	b.Await("#screen", "✓ adopted")
	b.Expect("#screen", "Progress", "The race", "ElasticShare0 30 → 1", "6 crashed", markup)

	for i := range 200 {
		s.AddRun(fmt.Sprint("idea-", i), s.scores(12, 0.9+float64(i)/2000+0.01*s.Rand.NormFloat64()))
	}
	s.record(s.begin(store.Run{Name: "race", Against: base.ID}), s.scores(40, 1.02), s.scores(40, 1)...)
	tour(b, s, "many")

	// A new run goes on top, and the row that the reader is at stays where it is.
	b.Visit(s.url, "")
	const top = `Math.round($("run-100").getBoundingClientRect().top)`
	before := browsertest.Eval[int](b, `$("run-100").scrollIntoView({block: "nearest"}); `+top)
	s.AddRun("latest", s.scores(12, 0.9))
	b.Await("#scoreboard tbody tr", "latest")
	if after := browsertest.Eval[int](b, top); after < before-1 || after > before+1 {
		t.Errorf("the row moved from %d to %d", before, after)
	}
}

// prying is a picture that tries to read quench's pages, and tells the screen what came of it.
const prying = `<svg width="900" height="900"><circle cx="450" cy="450" r="440"/></svg><script>
const attempts = [() => parent.document.title, () => fetch("/").then(r => r.text()), () => fetch("/file?run=1&seed=1&name=log").then(r => r.text())];
Promise.allSettled(attempts.map(async (attempt) => attempt())).then((all) =>
  setInterval(() => parent.postMessage(["picture", all.map((a) => a.status).join()], "*"), 50));
</script>`

// contestPage loads late, then puts a test of its own in place, and tells the screen what it shows.
const contestPage = `<input id="seed" value="0"><textarea id="input" oninput="draw()"></textarea><textarea id="output" oninput="draw()"></textarea>
<script type="module">
import init from "./vis.js";
let shown, ready;
window.draw = () => { if (ready) shown = JSON.stringify([seed.value, input.value, output.value]); };
init().then(() => { ready = true; input.value = "its own"; output.value = ""; draw(); });
setInterval(() => parent.postMessage(["visualiser", shown], "*"), 50);
</script>`

func TestOneSeedInBrowser(t *testing.T) {
	b, s := browsertest.Start(t), newSite(t)
	s.write(contest.File, settings+`visualiser = "web/index.html"`)
	s.write("web/index.html", contestPage)
	s.write("web/vis.js", `export default () => WebAssembly.instantiateStreaming(fetch("vis_bg.wasm")).then(() => new Promise((go) => setTimeout(go, 300)))`)
	s.write("web/vis_bg.wasm", "\x00asm\x01\x00\x00\x00")
	results := s.scores(1, 1)
	results[0].Answer, results[0].Picture, results[0].Dialogue = []byte("</script>"), []byte(prying), result.NewDialogue()
	for turn := range 250 {
		results[0].Dialogue = results[0].Dialogue.Add(result.Tester, fmt.Appendln(nil, "ask", turn)).Add(result.Solver, fmt.Appendln(nil, "<b>reply", turn))
	}
	s.record(s.begin(store.Run{Name: "base"}), results)

	b.Visit(s.url, "seed")
	browsertest.Eval[chromedp.Void](b, `addEventListener("message", ({data: [id, text]}) => {
		($(id) ?? document.body.appendChild(Object.assign(htmlElement("p"), {id}))).textContent = text })`)
	b.Await("#picture", "rejected,rejected,rejected")
	b.Await("#visualiser", `["1","first test\n","</script>"]`)
	b.Expect(".dialogue ol", "1 tester ask 0 2 solver <b>reply 0 3 tester ask 1")
	b.CheckLayout("serve-interactive")
	b.Click(".dialogue [rel=next]")
	b.Await(".dialogue li", "401 tester ask 200")
	s.expect("file?run=1&seed=1&name=dialogue", 200, "tester> ask 249\nsolver> <b>reply 249\n")
}
