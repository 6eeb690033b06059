package remote

import (
	"context"
	"sync"
)

// maxReport is well above the most that process.Exec keeps of a program's output.
const maxReport = 512 << 20

// A ledger holds the orders that are out. Whatever comes for one that has been closed finds nobody,
// which is why no run counts twice. The zero value is empty.
type ledger struct {
	mu   sync.Mutex
	last orderID
	open map[orderID]*entry
}

// An entry is an order that is out, and what has come back of its report.
type entry struct {
	order   order
	parcels map[digest][]byte
	confirm context.CancelFunc // called once the worker is known to have the order
	done    chan struct{}      // closed once the report is whole

	report   []byte
	received map[int]bool // the offsets of its pieces
	missing  int          // bytes
}

// add numbers an order and holds its parcels until it is removed.
func (l *ledger) add(input, brief []byte, inline int, confirm context.CancelFunc) *entry {
	e := &entry{parcels: make(map[digest][]byte), confirm: confirm, done: make(chan struct{}), received: make(map[int]bool)}
	wrap := func(data []byte) parcel {
		if len(data) <= inline {
			return parcel{Size: len(data), Data: data}
		}
		p := parcel{Digest: digestOf(data), Size: len(data)}
		e.parcels[p.Digest] = data
		return p
	}
	e.order = order{Input: wrap(input), Brief: wrap(brief)}

	l.mu.Lock()
	defer l.mu.Unlock()
	if l.open == nil {
		l.open = make(map[orderID]*entry)
	}
	l.last++
	e.order.ID = l.last
	l.open[l.last] = e
	return e
}

func (l *ledger) remove(e *entry) {
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.open, e.order.ID)
}

// confirm notes that a worker has these orders.
func (l *ledger) confirm(ids ...orderID) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, id := range ids {
		if e := l.open[id]; e != nil {
			e.confirm()
		}
	}
}

// onClaim returns a piece of a parcel, or nothing if its order has been closed.
func (l *ledger) onClaim(c claim) []byte {
	l.mu.Lock()
	defer l.mu.Unlock()
	e := l.open[c.Order]
	if e == nil || c.Offset < 0 || c.Size < 0 || c.Size > len(e.parcels[c.Digest])-c.Offset {
		return nil
	}
	return e.parcels[c.Digest][c.Offset:][:c.Size]
}

// onReport takes a piece of a report. Pieces may come in any order, and more than once.
func (l *ledger) onReport(r report) receipt {
	l.mu.Lock()
	defer l.mu.Unlock()
	e := l.open[r.Order]
	if e == nil || e.received[r.Offset] || r.Total <= 0 || r.Total > maxReport {
		return receipt{}
	}
	if e.report == nil {
		e.report, e.missing = make([]byte, r.Total), r.Total
	}
	if r.Offset < 0 || len(r.Data) > len(e.report)-r.Offset {
		return receipt{}
	}
	e.received[r.Offset] = true
	if e.missing -= copy(e.report[r.Offset:], r.Data); e.missing == 0 {
		delete(l.open, r.Order)
		close(e.done)
	}
	return receipt{}
}
