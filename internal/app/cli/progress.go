package cli

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/pinion-mbd/pinion/analysis"
)

const (
	// quietTime keeps the bar away from runs that are over before anyone wonders.
	quietTime = 500 * time.Millisecond
	barSteps  = 1000
)

// progressBar shows on a terminal that a long job is going on. Elsewhere it shows nothing.
type progressBar struct {
	terminal *os.File
	label    string
	began    time.Time

	mu   sync.Mutex
	bar  *progressbar.ProgressBar
	runs int
}

// startProgress returns a bar, whose clear method must be called before anything else is printed.
func (a *app) startProgress(label string) *progressBar {
	p := &progressBar{label: label, began: time.Now()}
	if file, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.terminal = file
	}
	return p
}

// fraction returns the callback for a job of known length.
func (p *progressBar) fraction() analysis.Progress {
	if p.terminal == nil {
		return nil
	}
	return func(done float64) { p.show(min(int(done*barSteps), barSteps-1), barSteps) }
}

// countRun is the callback for a search, whose length is not known. It may be called from many goroutines.
func (p *progressBar) countRun() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.runs++
	p.show(p.runs, -1, progressbar.OptionShowCount(), progressbar.OptionSpinnerType(9), progressbar.OptionSetSpinnerChangeInterval(0))
}

func (p *progressBar) show(done, total int, options ...progressbar.Option) {
	if p.bar == nil {
		if p.terminal == nil || time.Since(p.began) < quietTime {
			return
		}
		p.bar = progressbar.NewOptions(total, append(options, progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(p.label), progressbar.OptionThrottle(100*time.Millisecond))...)
	}
	_ = p.bar.Set(done) // A bar that cannot be drawn is no reason to stop the job.
}

func (p *progressBar) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
