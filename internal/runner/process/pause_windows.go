package process

import "os"

// notifyContinued does nothing, since Windows tells no process that it was suspended.
func notifyContinued(chan<- os.Signal) (stop func()) { return func() {} }
