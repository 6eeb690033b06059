// Package iter pulls from an iterator with a goroutine, where Go's own asks the runtime for a coroutine.
package iter

import "runtime"

// Pull is [iter.Pull].
func Pull[V any](seq func(yield func(V) bool)) (next func() (V, bool), stop func()) {
	var value, none V
	c := new(coroutine)
	c.body = func() {
		seq(func(v V) bool {
			value = v
			return c.yield()
		})
	}
	return func() (V, bool) {
		if !c.next() {
			return none, false
		}
		return value, true
	}, c.stop
}

// Pull2 is [iter.Pull2].
func Pull2[K, V any](seq func(yield func(K, V) bool)) (next func() (K, V, bool), stop func()) {
	var key, noKey K
	var value, none V
	c := new(coroutine)
	c.body = func() {
		seq(func(k K, v V) bool {
			key, value = k, v
			return c.yield()
		})
	}
	return func() (K, V, bool) {
		if !c.next() {
			return noKey, none, false
		}
		return key, value, true
	}, c.stop
}

// A coroutine and its caller take turns, so its fields need no lock.
type coroutine struct {
	body            func()
	resumed, paused chan bool // nil until it starts
	done            bool      // it has ended, or was told to
	failure         func()    // ends the caller as the body ended
}

// next runs the body until it yields, and reports whether it did.
func (c *coroutine) next() bool {
	if c.done {
		return false
	}
	if c.paused == nil {
		c.resumed, c.paused = make(chan bool), make(chan bool)
		go c.run()
	}
	c.resume()
	return !c.done
}

func (c *coroutine) stop() {
	waiting := !c.done && c.paused != nil
	if c.done = true; waiting {
		c.resume()
	}
}

func (c *coroutine) resume() {
	c.resumed <- true
	if <-c.paused; c.failure != nil {
		c.failure()
	}
}

func (c *coroutine) yield() bool {
	if !c.done {
		c.paused <- true
		<-c.resumed
	}
	return !c.done
}

func (c *coroutine) run() {
	failure := runtime.Goexit
	defer func() {
		if fault := recover(); fault != nil {
			failure = func() { panic(fault) }
		}
		c.done, c.failure = true, failure
		c.paused <- true
	}()
	<-c.resumed
	c.body()
	failure = nil
}
