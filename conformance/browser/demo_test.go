package browser

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
)

var screenshots = flag.String("screenshots", "", "save pictures of the demo in this folder")

// picture saves the page in light and dark, if pictures are asked for.
func (p *tab) picture(name string) {
	p.t.Helper()
	if *screenshots == "" {
		return
	}
	for _, scheme := range []string{"dark", "light"} {
		p.useScheme(scheme)
		image, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
		must(p.t, err)
		must(p.t, os.WriteFile(filepath.Join(*screenshots, name+"-"+scheme+".png"), image, 0o600))
	}
}

func TestEachExampleOfTheDemoWorks(t *testing.T) {
	p := open(t, "--demo", "--write")
	p.picture("schema")
	p.click("#examples button", "Two hops")
	p.picture("table")
	p.click("#tab-graph", "")
	for _, example := range []string{"Shortest", "Who buys", "Large chains", "Two hops"} {
		p.click("#examples button", example)
		p.expect("#error")
		if len(p.texts(".vertex")) < 5 {
			t.Errorf("%s: the graph has the vertices %q", example, p.texts(".vertex"))
		}
		p.picture(example)
	}
	p.click(".vertex", "Fir Bay Bakery")
	p.expectHolds(".inspector", "bakery")
	p.click(".expand", "")
	p.expectHolds(".legend", "account", "city")
	p.picture("graph")

	p.click("#tab-plan", "")
	p.click("#examples button", "Large chains")
	p.expect("#plan .card .badge", "used")
	p.picture("plan")
	p.click("#examples button", "Money passed on")
	p.expect("#error")
	if *screenshots != "" { // what is advised depends on the machine
		p.click("#tab-indexes", "")
		p.click("#advise-query", "")
		p.click(".apply", "")
		p.picture("advice")
		p.run("SELECT name,\n  contry FROM city")
		p.picture("error")
	}
}
