package pipeline

import "time"

// shortWait is about the time that a batch takes to read or to convert.
const shortWait = 250 * time.Microsecond

// maxPolls ends the polling where the clock does not: Windows's is coarse, and a test's stands still.
const maxPolls = 10_000

// A waiter is how one worker waits for the others.
//
// Waking a sleeping core can take as long as converting a batch. Variable records are found by one
// worker at a time, so workers often wait for each other, and if each wait were a sleep a second
// core would gain nothing. So a worker whose last wait was short stays awake for shortWait. After a
// long wait, as on a slow pipe or disk, it goes to sleep at once and uses no CPU.
type waiter struct {
	stopped   <-chan struct{}
	stayAwake bool
}

// acquire puts an element in a channel that serves as a semaphore, unless the run stops first.
func (w *waiter) acquire(sem chan<- struct{}) bool {
	if tryAcquire(sem) {
		return true
	}
	start := time.Now()
	for range maxPolls {
		if !w.stayAwake || time.Since(start) >= shortWait {
			break
		}
		if tryAcquire(sem) {
			return true
		}
	}
	select {
	case sem <- struct{}{}:
		w.stayAwake = time.Since(start) < shortWait
		return true
	case <-w.stopped:
		return false
	}
}

func tryAcquire(sem chan<- struct{}) bool {
	select {
	case sem <- struct{}{}:
		return true
	default:
		return false
	}
}
