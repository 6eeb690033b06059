package remote

import (
	"bytes"
	"encoding/gob"
	"encoding/json"

	"quench/internal/runner/build"
)

// protocol is the version of the messages below. It must grow whenever one side could misread the other,
// as by overlooking a new field of dispatch.Job or tester.Outcome. Calls and offers keep their form, so that any two versions can tell.
const protocol = 3

// A call is a worker's search for a coordinator.
type call struct {
	Protocol int // 0 from a worker of protocol 1
}

// An offer answers a call.
type offer struct {
	Protocol int
	Session  string // new each time that a coordinator starts
}

// A pulse begins a shift, and then renews it.
type pulse struct {
	Shift    string
	Process  string // the same over all of a worker's shifts
	Name     string
	Slots    int
	Platform build.Platform
	Ready    bool      // the worker has the files, and is reading its queue
	Holding  []orderID // the orders that it has taken and not yet reported
	Leaving  string    // why the worker ends the shift
}

// Terms answer a pulse. With no field set, they ask the worker to wait.
type terms struct {
	Solver        digest
	Rival, Tester digest // empty if there is none
	Over          bool   // the shift has ended
	Refusal       string // why this worker cannot be used
}

// An orderID numbers an order within a session.
type orderID int

// An order is one run.
type order struct {
	ID    orderID
	Input parcel
	Brief parcel // the dispatch.Job without its Test, which a worker may have from an earlier order
}

// A parcel is some bytes of an order. All but a few stay with the coordinator until the worker asks for them.
type parcel struct {
	Digest digest
	Size   int
	Data   []byte // if there are few
}

// A claim asks for a piece of a parcel.
type claim struct {
	Order        orderID
	Digest       digest
	Offset, Size int
}

// A report is a piece of the encoded tester.Outcome with which an order ended.
type report struct {
	Order         orderID
	Offset, Total int
	Data          []byte
}

// A receipt answers a request that needs no other answer.
type receipt struct{}

// A farewell tells a coordinator's workers that it has finished.
type farewell struct{}

// encode uses gob, which leaves bytes as they are. JSON would swell them by a third, and spoil any log that is not UTF-8.
func encode[T any](v T) ([]byte, error) {
	switch any(v).(type) {
	case call, offer:
		return json.Marshal(v)
	}
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(v)
	return data.Bytes(), err
}

func decode[T any](data []byte) (v T, err error) {
	switch any(v).(type) {
	case call, offer:
		err = json.Unmarshal(data, &v)
	default:
		err = gob.NewDecoder(bytes.NewReader(data)).Decode(&v)
	}
	return v, err
}
