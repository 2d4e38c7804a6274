// Package browser tests the explorer as a user meets it: the aplus command is built and started, and Chromium, which
// must be on the PATH, types and clicks in its page. With -screenshots DIR it also saves pictures of the demo.
//
// It is a module of its own, so that chromedp stays out of the driver's dependencies. It holds only tests.
package browser
