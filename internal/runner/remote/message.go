package remote

import (
	"bytes"
	"encoding/gob"
	"encoding/json"

	"quench/internal/results/result"
	"quench/internal/runner/build"
)

// protocol is the version of the messages below. It must grow whenever one side could misread the other,
// as by ignoring a new field of dispatch.Job or tester.Outcome.
const protocol = 3

type (
	sessionID string // new each time that a coordinator starts
	leaseID   string // chosen at random by the worker
	jobID     int    // unique within a session
)

// A discovery is a worker's request for a coordinator.
// It and the offer are JSON in every protocol, so that any two versions can report a mismatch.
type discovery struct {
	Protocol int
}

// An offer answers a discovery.
type offer struct {
	Protocol int
	Session  sessionID
}

// A heartbeat starts a lease, and then renews it.
type heartbeat struct {
	Lease    leaseID
	Process  string // the same in all of a worker's leases
	Name     string
	Machine  result.Digest
	Slots    int
	Platform build.Platform
	Ready    bool    // the worker has installed the artifacts, and is reading its queue
	Running  []jobID // the jobs that it has received, and whose results it has not finished sending
	Leaving  string  // why the worker ends the lease
}

// A grant answers a heartbeat. The zero grant tells the worker to wait for its artifacts.
type grant struct {
	Solver        digest
	Rival, Tester digest // empty if there is none
	Ended         bool   // the lease has ended
	Rejection     string // why this worker cannot be used
}

// A jobMessage carries a dispatch.Job. The test is sent separately, since the worker may have it from an earlier job.
type jobMessage struct {
	ID     jobID
	Header blob // the encoded dispatch.Job, without its test
	Test   blob
}

// A blob is some bytes of a job. A small one has its Data. A large one has a Digest, and is fetched with blobRequests.
type blob struct {
	Digest digest
	Size   int
	Data   []byte
}

// A blobRequest asks the coordinator for a chunk of a blob.
type blobRequest struct {
	Job          jobID
	Digest       digest
	Offset, Size int
}

// A resultChunk is a chunk of a job's result, which is an encoded tester.Outcome.
type resultChunk struct {
	Job           jobID
	Offset, Total int
	Data          []byte
}

// An ack answers a request that needs no other answer.
type ack struct{}

// A shutdown tells a coordinator's workers that it has finished.
type shutdown struct{}

// encode uses gob, which leaves bytes as they are. JSON would enlarge them by a third, and corrupt any text that is not UTF-8.
func encode[T any](v T) ([]byte, error) {
	switch any(v).(type) {
	case discovery, offer:
		return json.Marshal(v)
	}
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(v)
	return data.Bytes(), err
}

func decode[T any](data []byte) (v T, err error) {
	switch any(v).(type) {
	case discovery, offer:
		err = json.Unmarshal(data, &v)
	default:
		err = gob.NewDecoder(bytes.NewReader(data)).Decode(&v)
	}
	return v, err
}
