package cli

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/mfrec/mfrec/internal/source"
)

// handleSignals makes an interrupted run leave no partial file behind.
func handleSignals() {
	// A closed pipe then shows as an error from Write, and outputs are tidied up as usual.
	signal.Ignore(syscall.SIGPIPE)

	interrupts := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(interrupts, s)
		}
	}
	go func() {
		number, _ := (<-interrupts).(syscall.Signal)
		dying.Lock() // for good
		source.AbortAll()
		dieBy(number)
	}()
}

// dying is held from the moment that a signal is handled.
var dying sync.Mutex

// awaitSignal never returns if a signal is being handled. The run may fail because its outputs were
// removed, and must not end with that error instead.
func awaitSignal() {
	dying.Lock()
	defer dying.Unlock()
}

// dieBy ends the process by the signal itself. A shell stops its script only then: it takes any
// exit status to mean that the command dealt with the interrupt.
func dieBy(number syscall.Signal) {
	signal.Reset(number)
	self, err := os.FindProcess(os.Getpid())
	if err == nil && self.Signal(number) == nil {
		time.Sleep(time.Second) // another thread may be the one to get it
	}
	os.Exit(128 + int(number)) // on Windows, or as process 1; this is what a shell would report
}
