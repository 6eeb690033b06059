package remote

import (
	"context"
	"sync"
)

// maxResult is well above the most that process.Exec keeps of a program's output.
const maxResult = 512 << 20

// pendingJobs holds the jobs that have been sent and have no result yet.
// Results for a job that is no longer pending are dropped, so a retried job counts once.
type pendingJobs struct {
	mu   sync.Mutex
	last jobID
	jobs map[jobID]*pendingJob
}

// A pendingJob is a job's blobs, and as much of its result as has arrived.
type pendingJob struct {
	message jobMessage
	blobs   map[digest][]byte
	confirm context.CancelFunc // called once a heartbeat shows that the worker has the job
	done    chan struct{}      // closed once the result is complete

	result   []byte
	received map[int]bool // the offsets of the result's chunks
	missing  int          // bytes
}

func newPendingJobs() *pendingJobs { return &pendingJobs{jobs: make(map[jobID]*pendingJob)} }

// add numbers a job. Blobs of up to inline bytes go in its message, and larger ones are kept until it is removed.
func (p *pendingJobs) add(test, header []byte, inline int, confirm context.CancelFunc) *pendingJob {
	job := &pendingJob{blobs: make(map[digest][]byte), confirm: confirm, done: make(chan struct{}), received: make(map[int]bool)}
	blobOf := func(data []byte) blob {
		if len(data) <= inline {
			return blob{Size: len(data), Data: data}
		}
		b := blob{Digest: digestOf(data), Size: len(data)}
		job.blobs[b.Digest] = data
		return b
	}
	job.message = jobMessage{Test: blobOf(test), Header: blobOf(header)}

	p.mu.Lock()
	defer p.mu.Unlock()
	p.last++
	job.message.ID, p.jobs[p.last] = p.last, job
	return job
}

func (p *pendingJobs) remove(job *pendingJob) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.jobs, job.message.ID)
}

// confirm notes that a worker has these jobs, so they need not be sent again.
func (p *pendingJobs) confirm(ids ...jobID) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, id := range ids {
		if job := p.jobs[id]; job != nil {
			job.confirm()
		}
	}
}

// onBlobRequest returns a chunk of a blob, or nil if its job is no longer pending.
func (p *pendingJobs) onBlobRequest(r blobRequest) []byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	job := p.jobs[r.Job]
	if job == nil || r.Offset < 0 || r.Size < 0 || r.Size > len(job.blobs[r.Digest])-r.Offset {
		return nil
	}
	return job.blobs[r.Digest][r.Offset:][:r.Size]
}

// onResultChunk stores a chunk of a result. Chunks may come in any order, and more than once.
func (p *pendingJobs) onResultChunk(c resultChunk) ack {
	p.mu.Lock()
	defer p.mu.Unlock()
	job := p.jobs[c.Job]
	if job == nil || job.received[c.Offset] || c.Total <= 0 || c.Total > maxResult {
		return ack{}
	}
	if job.result == nil {
		job.result, job.missing = make([]byte, c.Total), c.Total
	}
	if c.Offset < 0 || len(c.Data) > len(job.result)-c.Offset {
		return ack{}
	}
	job.received[c.Offset] = true
	if job.missing -= copy(job.result[c.Offset:], c.Data); job.missing == 0 {
		delete(p.jobs, c.Job)
		close(job.done)
	}
	return ack{}
}
