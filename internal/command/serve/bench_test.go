//go:build unix

package serve

import (
	"cmp"
	"fmt"
	"syscall"
	"testing"
	"time"

	"quench/internal/settings/contest"
)

// BenchmarkScreens times each screen with 20,000 results, just after a change, when nothing is cached.
func BenchmarkScreens(b *testing.B) {
	runs := func(runs, seeds, cases int) func(*site) {
		return func(s *site) {
			for range runs {
				if cases == 0 {
					s.AddRun("", s.scores(seeds, 1))
				} else {
					s.AddRun("", s.Results(seeds, cases, 1))
				}
			}
		}
	}
	for _, shape := range []struct {
		name    string
		fill    func(*site)
		screens []string
	}{
		{"400runs", runs(400, 50, 0), screens[:4]},
		{"40runs-60cases", runs(40, 500, 60), screens[:4]},
		{"2runs", runs(2, 10_000, 0), screens[:4]},
		{"10parameters", func(s *site) { s.AddStudy(10, 20_000, "panic") }, screens[4:]},
	} {
		b.Run(shape.name, func(b *testing.B) {
			s := newSite(b)
			shape.fill(s)
			changes := 0
			for _, screen := range shape.screens {
				b.Run(cmp.Or(screen, "runs"), func(b *testing.B) {
					response, _ := s.request("GET", screen)
					page := response.Request.URL.RequestURI()[1:] // after any redirect
					before := processorTime()
					for b.Loop() {
						changes++
						s.write(contest.File, fmt.Sprint(settings, "#", changes))
						s.expect(page, 200, "<section")
					}
					b.ReportMetric((processorTime()-before).Seconds()/float64(b.N), "cpu-s/op")
				})
			}
		})
	}
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
