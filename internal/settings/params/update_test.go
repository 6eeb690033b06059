package params

import (
	"maps"
	"strings"
	"testing"
)

func TestUpdateBestChangesOnlyWhatWasTuned(t *testing.T) {
	const curve = `"along":{"Width":{"feature":"size","at":[20,2000],"log":true}}`
	for name, c := range map[string]struct {
		stored string
		tuned  Values
		want   []string
	}{
		"never searched": {``, Values{"Share": 0.5}, []string{`"values":{"Share":0.5},"evidence"`}},
		"commented out": {`{"values":{"Old":[1,2.50],"Share":0.1},"along":{"Old":{"feature":"n","at":[1,2]}}}`, Values{"Share": 0.5},
			[]string{`"values":{"Old":[1,2.50],"Share":0.5},"along":{"Old":{"feature":"n","at":[1,2]}}`}},
		"own keys": {`{"z":"a<b","values":{},"evidence":{"wins":9,"commit":"old","host":"h"},"a":[1]}`, Values{"Share": 0.5},
			[]string{`"wins":0,`, `"study_seed":0,"previous"`, `},"host":"h"},"z":"a<b","a":[1]}`}},
		"held out of range": {`{"values":{"Share":7,"Cooling":"gone"}}`, Values{"Reheat": 1}, []string{`{"Cooling":"gone","Reheat":true,"Share":7}`}},
		"broken order":      {`{"values":{"Start":10,"End":20}}`, Values{"Start": 30}, []string{`"values":{"End":4,"Start":30}`}},
		"one point":         {``, Values{"Width@20": 9}, []string{`"values":{"Width@20":9},"evidence"`}},
		"the other point":   {`{"values":{"Width@20":9}}`, Values{"Width@2000": 50}, []string{`"values":{"Width":[9,50]},` + curve}},
		"point of a list":   {`{"values":{"Width":[7,8]}}`, Values{"Width@20": 9}, []string{`"values":{"Width":[9,8]},` + curve}},
	} {
		set := load(t, mixed, c.stored)
		best, err := set.UpdateBest(c.tuned, Evidence{Race: &Race{}})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for _, want := range c.want {
			if flat := strings.Join(strings.Fields(string(best)), ""); !strings.Contains(flat, want) {
				t.Errorf("%s: %s lacks %s", name, flat, want)
			}
		}
		maps.Copy(set.Values, c.tuned)
		if got := load(t, mixed, string(best)).Values; !maps.Equal(got, set.Values) {
			t.Errorf("%s: read back %v, want %v", name, got, set.Values)
		}
	}
}

func TestDocIsNoChange(t *testing.T) {
	before, after := load(t, mixed, ""), load(t, mixed+`doc = "Two\nlines."`, "")
	if !before.Space.Equal(after.Space) || string(source(t, before, before.Space)) != string(source(t, after, after.Space)) {
		t.Error("a doc changed the space, or the source of its tuning build")
	}
}
