package localcli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"quench/internal/cli"
	"quench/internal/project"
)

const (
	barSteps = 1000
	barWidth = 20
	// A log gets a line for each twentieth of the work, and at least one in every logPause.
	logLines = 20
	logPause = 30 * time.Second
)

// A meter shows progress on standard error: as a bar on a terminal, and as plain lines in a log.
type meter struct {
	mu  sync.Mutex
	out io.Writer

	bar     *progressbar.ProgressBar // nil in a log
	columns int
	drawn   bool

	loggedLines int
	loggedAt    time.Time
}

func newMeter(cmd *cobra.Command) *meter {
	m := &meter{out: cmd.ErrOrStderr()}
	if f := cli.Terminal(m.out); f != nil && os.Getenv("TERM") != "dumb" {
		if m.columns, _, _ = term.GetSize(int(f.Fd())); m.columns == 0 {
			m.columns = 80
		}
		// One step more than is ever reached, or the bar would finish and could not be drawn again.
		m.bar = progressbar.NewOptions(barSteps+1, progressbar.OptionSetWriter(f), progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionThrottle(50*time.Millisecond))
	}
	return m
}

func (m *meter) Notef(format string, args ...any) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	fmt.Fprintln(m.out, fmt.Sprintf(format, args...))
}

func (m *meter) Progress(p project.Progress) {
	m.mu.Lock()
	defer m.mu.Unlock()
	text := counted(p.Runs, "run")
	if p.Left > 0 {
		text += fmt.Sprintf(", %v left", max(p.Left.Round(time.Second), time.Second))
	}
	if p.Status != "" {
		text += ", " + oneLine(p.Status)
	}
	if m.bar != nil {
		// A line that wraps could not be drawn over.
		m.bar.Describe(text[:min(len(text), max(m.columns-barWidth-12, 0))])
		m.bar.Set(int(p.Share * barSteps))
		m.drawn = true
	} else if lines := int(p.Share * logLines); lines > m.loggedLines || time.Since(m.loggedAt) > logPause {
		fmt.Fprintf(m.out, "%3.0f%%  %s\n", 100*p.Share, text)
		m.loggedLines, m.loggedAt = lines, time.Now()
	}
}

// finish takes the bar away, so that the results or an error start on a clean line.
func (m *meter) finish() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
}

func (m *meter) erase() {
	if m.drawn {
		m.bar.Clear()
		m.drawn = false
	}
}
