package browser

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// tab is the explorer's page in the browser. A test fails if the page throws, breaks its content security policy, or
// asks for anything that is not below its own address.
type tab struct {
	t   *testing.T
	ctx context.Context

	mu       sync.Mutex // guards the rest
	problems []string
	requests int
	forgiven string // a part of an error that the test provokes
}

// open starts aplus ui with some arguments, and loads its page.
func open(t *testing.T, args ...string) *tab {
	t.Helper()
	address := serve(t, args...)
	ctx, closeTab := chromedp.NewContext(browser)
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	p := &tab{t: t, ctx: ctx}
	t.Cleanup(func() {
		closeTab()
		cancel()
		p.mu.Lock()
		defer p.mu.Unlock()
		if len(p.problems) > 0 || p.requests == 0 {
			t.Errorf("in %d requests the page has had these problems: %q", p.requests, p.problems)
		}
	})
	must(t, chromedp.Listen(ctx, func(event any) { p.watch(address, event) }))
	p.do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(address))
	p.settle()
	return p
}

func (p *tab) watch(address string, event any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		p.requests++
		if !strings.HasPrefix(e.Request.URL, address) {
			p.problems = append(p.problems, "a request for "+e.Request.URL)
		}
	case *runtime.EventExceptionThrown:
		p.problems = append(p.problems, e.ExceptionDetails.Text+" "+e.ExceptionDetails.Exception.Description)
	case *log.EventEntryAdded:
		// An error in the SQL is answered with status 400, which the browser logs.
		provoked := p.forgiven != "" && strings.Contains(e.Entry.Text, p.forgiven)
		if e.Entry.Level == "error" && !provoked && !strings.Contains(e.Entry.Text, "status of 400") {
			p.problems = append(p.problems, e.Entry.Text)
		}
	}
}

func (p *tab) forgive(part string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.forgiven = part
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	must(p.t, chromedp.Do(p.ctx, steps...))
}

func evaluate[T any](p *tab, format string, args ...any) T {
	p.t.Helper()
	result, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	must(p.t, err)
	return result
}

// waitFor returns once an element matches a selector. chromedp's own polling makes code from text, which the page forbids.
func (p *tab) waitFor(selector string) {
	p.t.Helper()
	for !evaluate[bool](p, "document.querySelector(%q) !== null", selector) {
		time.Sleep(10 * time.Millisecond)
	}
}

// settle returns once the page has no work under way.
func (p *tab) settle() {
	p.t.Helper()
	p.waitFor(`body[aria-busy="false"]`)
}

// texts returns the text of each element that matches a selector and is shown.
func (p *tab) texts(selector string) []string {
	p.t.Helper()
	const script = "[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.textContent)"
	return evaluate[[]string](p, script, selector)
}

// expect requires the elements of a selector to have some texts, in this order.
func (p *tab) expect(selector string, want ...string) {
	p.t.Helper()
	if got := p.texts(selector); !slices.Equal(got, want) {
		p.t.Errorf("%s: got %q, want %q", selector, got, want)
	}
}

// expectHolds requires the elements of a selector to hold some texts between them.
func (p *tab) expectHolds(selector string, parts ...string) {
	p.t.Helper()
	got := strings.Join(p.texts(selector), "\n")
	for _, part := range parts {
		if !strings.Contains(got, part) {
			p.t.Errorf("%s: got %q, which lacks %q", selector, got, part)
		}
	}
}

type rectangle struct {
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
}

func (r rectangle) centre() (x, y float64) { return r.X + r.Width/2, r.Y + r.Height/2 }

// find returns where the first element of a selector is that holds a text. For a vertex that is its dot.
func (p *tab) find(selector, text string) rectangle {
	p.t.Helper()
	return evaluate[rectangle](p, `(e => (e.querySelector("circle") ?? e).getBoundingClientRect().toJSON())(
		[...document.querySelectorAll(%q)].find(e => e.textContent.includes(%q)))`, selector, text)
}

// click clicks with the mouse where find points, and waits for what that starts.
func (p *tab) click(selector, text string) {
	p.t.Helper()
	p.do(chromedp.MouseClickXY(p.find(selector, text).centre()))
	p.settle()
}

// start types over the editor's text, and presses Ctrl+Enter.
func (p *tab) start(sql string) {
	p.t.Helper()
	p.click("#sql", "")
	p.do(chromedp.KeyEvent("a", chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	_, err := chromedp.Call(p.ctx, input.InsertText, input.InsertTextParams{Text: sql})
	must(p.t, err)
	p.do(chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(chromedp.ModifierCtrl)))
}

func (p *tab) run(sql string) {
	p.t.Helper()
	p.start(sql)
	p.settle()
}

func (p *tab) turnWheel(x, y, by float64) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, input.DispatchMouseEvent,
		input.DispatchMouseEventParams{Type: "mouseWheel", X: x, Y: y, DeltaX: 1, DeltaY: by}) // a 0 would be left out
	must(p.t, err)
}

// useScheme makes the system seem to be set to "light" or "dark".
func (p *tab) useScheme(scheme string) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
	must(p.t, err)
}
