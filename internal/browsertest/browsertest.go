// Package browsertest drives a headless Chromium, for the tests of the bench page
// and the report.
package browsertest

import (
	"context"
	"os"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/pmrbench/pmrbench/internal/rigtest"
)

// patience only ends a test that would hang.
const patience = 3 * time.Minute

// Tab is a browser with one tab. Its methods end the test on any error.
type Tab struct {
	t   testing.TB
	ctx context.Context
}

// New starts Chromium until the test ends. Without it the test is skipped, or
// fails if $PMRBENCH_REQUIRE_TOOLS is set.
func New(t testing.TB) Tab {
	t.Helper()
	rigtest.Require(t, "chromium")
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath("chromium"), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	for _, flag := range []string{"disable-gpu", "disable-quic", "disable-background-networking", "disable-component-update", "disable-sync"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, stopAllocator := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	ctx, stop := chromedp.NewContext(ctx)
	t.Cleanup(func() { stop(); stopAllocator() })
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	tab := Tab{t, ctx}
	tab.Do(chromedp.EmulateViewport(1400, 900))
	return tab
}

// Run carries out an action that has a result.
func Run[T any](tab Tab, action chromedp.Action[T]) T {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		tab.t.Fatal(err)
	}
	return result
}

// Do carries out actions in order.
func (tab Tab) Do(actions ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	Run(tab, chromedp.Steps(actions...))
}

// Open loads an address.
func (tab Tab) Open(url string) {
	tab.t.Helper()
	tab.Do(chromedp.Navigate(url))
}

// Click clicks the first element that a CSS selector finds, once it is there.
func (tab Tab) Click(selector string) {
	tab.t.Helper()
	tab.Do(chromedp.Click(chromedp.CSS(selector)))
}

// Until waits for a JavaScript expression to be true.
func (tab Tab) Until(expression string) {
	tab.t.Helper()
	// Polling from outside works under any Content-Security-Policy.
	tick := time.NewTicker(20 * time.Millisecond)
	defer tick.Stop()
	for end := time.Now().Add(patience); !Run(tab, chromedp.Evaluate[bool]("Boolean("+expression+")")); <-tick.C {
		if time.Now().After(end) {
			tab.t.Fatalf("never true: %s\n%s", expression, tab.Texts("body"))
		}
	}
}

// Texts gives the text of each element that a CSS selector finds.
func (tab Tab) Texts(selector string) []string {
	tab.t.Helper()
	return Run(tab, chromedp.Evaluate[[]string]("[...document.querySelectorAll(`"+selector+"`)].map(e => e.textContent)"))
}

// Overflows reports whether the page scrolls sideways on a telephone.
func (tab Tab) Overflows() bool {
	tab.t.Helper()
	tab.Do(chromedp.EmulateViewport(390, 800))
	return Run(tab, chromedp.Evaluate[bool]("document.documentElement.scrollWidth > innerWidth"))
}
