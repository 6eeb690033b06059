package store

import (
	"testing"

	"quench/internal/settings/params"
)

func TestStoredChoicesAndConditionsBecomeLists(t *testing.T) {
	const version2 = `[
		{"name":"Cooling","int":true,"default":0,"min":0,"max":2,"choices":"linear\na\\n \"b\"\\\n\u003cé"},
		{"name":"Rate","default":0.30000000000000004,"min":1e-7,"max":1,"when":"Cooling=0,2 Depth=-1"},
		{"name":"Depth","int":true,"default":0,"min":-1,"max":1}]`
	want := params.Space{
		{Name: "Cooling", Int: true, Max: 2, Choices: []string{"linear", `a\n "b"\`, "<é"}},
		{Name: "Rate", Default: 0.30000000000000004, Min: 1e-7, Max: 1,
			When: []params.Clause{{Name: "Cooling", Values: []float64{0, 2}}, {Name: "Depth", Values: []float64{-1}}}},
		{Name: "Depth", Int: true, Min: -1, Max: 1},
	}
	root := released(t)
	old := unmigrated(t, root)
	if err := old.migrate(migrations()[:2]); err != nil {
		t.Fatal(err)
	}
	must(old.db.Exec("UPDATE studies SET setup = json_set(setup, '$.space', json(?))", version2))
	if got := must(open(t, root).Studies())[0].Space; !got.Equal(want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}
