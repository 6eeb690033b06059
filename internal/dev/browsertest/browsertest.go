// Package browsertest opens pages in headless Chromium for tests.
package browsertest

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"quench/internal/files/atomicfile"
)

// The widths of a laptop's window and of a small phone.
const (
	Wide   = 1280
	Narrow = 360
)

const height = 860

// A Browser has one tab. The test fails if a page in it throws an exception, or fetches anything
// but from a server that it was sent to.
type Browser struct {
	t   *testing.T
	ctx context.Context

	mu     sync.Mutex
	faults []string
	server string // the start of every address that may be fetched
}

// Start starts a browser that lasts as long as the test. It skips the test if there is no chromium.
func Start(t *testing.T) *Browser {
	t.Helper()
	program, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	ctx, stopProgram := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	b := &Browser{t: t, ctx: ctx}
	t.Cleanup(func() {
		closeTab()
		stopProgram()
		b.mu.Lock()
		defer b.mu.Unlock()
		for _, fault := range b.faults {
			t.Error(fault)
		}
	})
	b.must(chromedp.Listen(ctx, b.watch))
	return b
}

func (b *Browser) watch(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		b.faults = append(b.faults, "the page threw "+event.ExceptionDetails.Exception.Description)
	case *network.EventRequestWillBeSent:
		if url := event.Request.URL; !strings.HasSuffix(url, "/page.html") && (b.server == "" || !strings.HasPrefix(url, b.server)) {
			b.faults = append(b.faults, "the page fetched "+event.Request.URL)
		}
	}
}

func (b *Browser) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

// Open saves html as a file and opens it in a wide window.
func (b *Browser) Open(html []byte) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "page.html")
	b.must(os.WriteFile(path, html, 0o644))
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(path)}
	b.must(chromedp.Do(b.ctx, chromedp.EmulateViewport(Wide, height), chromedp.Navigate(address.String())))
}

// Visit opens a page of the server whose address, with a slash at its end, is given.
func (b *Browser) Visit(server, page string) {
	b.t.Helper()
	b.mu.Lock()
	b.server = server
	b.mu.Unlock()
	b.must(chromedp.Do(b.ctx, chromedp.EmulateViewport(Wide, height), chromedp.Navigate(server+page)))
}

// Await waits until the first element that matches shows a text, perhaps on a page that is yet to load.
func (b *Browser) Await(selector, text string) {
	b.t.Helper()
	const patience = time.Minute // which only a failure uses up
	var got string
	for began := time.Now(); time.Since(began) < patience; time.Sleep(50 * time.Millisecond) {
		got, _ = chromedp.Run(b.ctx, chromedp.Evaluate[string]("document.readyState == 'complete' && document.querySelector(`"+selector+"`).innerText"))
		if got = strings.Join(strings.Fields(got), " "); strings.Contains(got, text) {
			return
		}
	}
	b.t.Fatalf("%s shows %q, want %q in it", selector, got, text)
}

// Eval returns the value of a JavaScript expression.
func Eval[T any](b *Browser, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	b.must(err)
	return value
}

// Text returns the visible text of the first element that matches, with single spaces.
func (b *Browser) Text(selector string) string {
	b.t.Helper()
	text := Eval[string](b, "(e => e.checkVisibility() ? e.innerText : '')(document.querySelector(`"+selector+"`))")
	return strings.Join(strings.Fields(text), " ")
}

// Expect fails the test unless the first element that matches shows each of the texts.
func (b *Browser) Expect(selector string, texts ...string) {
	b.t.Helper()
	got := b.Text(selector)
	for _, want := range texts {
		if !strings.Contains(got, want) {
			b.t.Errorf("%s shows %q, want %q in it", selector, got, want)
		}
	}
}

// Count returns the number of elements that match.
func (b *Browser) Count(selector string) int {
	b.t.Helper()
	return Eval[int](b, "document.querySelectorAll(`"+selector+"`).length")
}

// Click clicks on the first element that matches.
func (b *Browser) Click(selector string) {
	b.t.Helper()
	b.must(chromedp.Do(b.ctx, chromedp.MouseClickXY(b.middle(selector))))
}

// Point moves the mouse to the first element that matches.
func (b *Browser) Point(selector string) {
	b.t.Helper()
	x, y := b.middle(selector)
	b.must(chromedp.Do(b.ctx, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y)))
}

func (b *Browser) middle(selector string) (x, y float64) {
	b.t.Helper()
	at := Eval[[2]float64](b, `(e => {
		e.scrollIntoView({block: "nearest", inline: "nearest"});
		const box = e.getBoundingClientRect();
		return [box.x + box.width/2, box.y + box.height/2];
	})(document.querySelector(`+"`"+selector+"`))")
	return at[0], at[1]
}

// Press types keys into the first element that matches.
func (b *Browser) Press(selector, keys string) {
	b.t.Helper()
	Eval[chromedp.Void](b, "document.querySelector(`"+selector+"`).focus()")
	b.must(chromedp.Do(b.ctx, chromedp.KeyEvent(keys)))
}

// CheckLayout fails the test if the page scrolls sideways, in a narrow window or in a wide one.
// If $QUENCH_SCREENSHOTS names a folder, it saves both there as NAME-narrow.png and NAME-wide.png.
func (b *Browser) CheckLayout(name string) {
	b.t.Helper()
	for _, window := range []struct {
		name  string
		width int64
	}{{"narrow", Narrow}, {"wide", Wide}} {
		b.must(chromedp.Do(b.ctx, chromedp.EmulateViewport(window.width, height)))
		if got := Eval[int64](b, "document.documentElement.scrollWidth"); got > window.width {
			b.t.Errorf("%s is %d pixels wide in a window of %d", name, got, window.width)
		}
		if dir := os.Getenv("QUENCH_SCREENSHOTS"); dir != "" {
			png, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
			b.must(err)
			b.must(atomicfile.Write(filepath.Join(dir, name+"-"+window.name+".png"), png))
		}
	}
}
