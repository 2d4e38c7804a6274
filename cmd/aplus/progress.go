package main

import (
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress draws a bar for each stage of an import. Failing to draw it is no failure of the import.
type progress struct {
	out   io.Writer // nil for no bar
	stage string
	bar   *progressbar.ProgressBar
}

// show moves the bar. A stage whose total is -1 gets a spinner.
func (p *progress) show(stage string, done, total int64) {
	if p.out == nil || total == 0 {
		return
	}
	if stage != p.stage {
		p.clear()
		p.stage, p.bar = stage, progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(stage), progressbar.OptionShowBytes(total > 0),
			progressbar.OptionSetWidth(20), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionSetSpinnerChangeInterval(100*time.Millisecond))
	}
	if total > 0 {
		_ = p.bar.Set64(done)
	}
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Finish()
		_ = p.bar.Clear()
	}
	p.stage, p.bar = "", nil
}
