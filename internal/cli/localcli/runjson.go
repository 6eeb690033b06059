package localcli

import (
	"quench/internal/command/batch"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// runJSON is what `run --json` prints.
type runJSON struct {
	Version   int             `json:"version"`
	Name      string          `json:"name"`
	Note      string          `json:"note,omitempty"`
	Imported  string          `json:"imported,omitempty"`
	Commit    string          `json:"commit"`
	Constants params.Values   `json:"constants"`
	Goal      contest.Goal    `json:"goal"`
	Scoring   contest.Scoring `json:"scoring"`
	TimeLimit float64         `json:"time_limit_seconds"`
	stats.Summary
	Results []resultJSON    `json:"results"`
	Repeats int             `json:"repeats,omitempty"`
	Luck    *stats.Luck     `json:"luck,omitempty"`
	Against *comparisonJSON `json:"against,omitempty"`

	Instrument  result.Instrument `json:"instrument,omitempty"`
	Profile     *profileJSON      `json:"profile,omitempty"`
	Observation *observationJSON  `json:"observation,omitempty"`
}

type resultJSON struct {
	Seed    contest.Seed   `json:"seed"`
	Repeat  int            `json:"repeat,omitempty"`
	Verdict result.Verdict `json:"verdict"`
	Reason  string         `json:"reason,omitempty"`
	Score   *float64       `json:"score"`
	Points  float64        `json:"points"`
	Seconds float64        `json:"time_seconds"`
	CPU     float64        `json:"cpu_seconds"`
	Memory  int64          `json:"memory_bytes"`
	Stderr  string         `json:"stderr"`
	Worker  string         `json:"worker"`
	File    string         `json:"file,omitempty"`

	Machine result.Digest `json:"machine,omitempty"`
	Jobs    int           `json:"jobs,omitempty"`
	Served  float64       `json:"served,omitempty"`
	Build   string        `json:"build,omitempty"`

	Features map[string]float64 `json:"features,omitempty"`
	Data     map[string]float64 `json:"data,omitempty"`
	Rival    *resultJSON        `json:"rival,omitempty"`
}

func newRunJSON(p *project.Project, o *batch.Outcome) runJSON {
	doc := runJSON{
		Version: jsonVersion, Name: o.Name, Note: o.Note, Imported: o.Imported, Commit: o.Commit, Constants: o.Values,
		Goal: p.Problem.Goal, Scoring: p.Config.Scoring, TimeLimit: o.TimeLimit.Seconds(), Summary: o.Summary,
		Instrument: o.Instrument, Profile: newProfileJSON(o.Profile), Observation: newObservationJSON(o),
	}
	if doc.Repeats = o.Repeats; o.Repeats > 0 {
		doc.Luck = new(o.Scale.Luck(o.All))
	}
	for i, points := range o.Scale.PointsOf(o.All) {
		doc.Results = append(doc.Results, newResultJSON(o.All[i], points))
	}
	if o.Race != nil {
		doc.Against = newComparisonJSON(p, o.Race)
		for i, points := range o.Scale.PointsOf(o.Race.ResultsA) {
			doc.Results[i].Rival = new(newResultJSON(o.Race.ResultsA[i], points))
		}
	}
	return doc
}

func newResultJSON(r result.Result, points float64) resultJSON {
	res := resultJSON{
		Seed: r.Seed, Repeat: r.Repeat, File: r.File, Verdict: r.Verdict, Reason: r.Reason, Points: points, Seconds: r.Time.Seconds(), CPU: r.CPU.Seconds(),
		Memory: r.Memory, Stderr: r.Stderr, Worker: r.Worker, Features: r.Features, Data: r.Data,
		Machine: r.Machine, Jobs: r.Jobs, Served: r.Served, Build: r.Build,
	}
	if r.Verdict == result.OK {
		res.Score = &r.Score
	}
	return res
}
