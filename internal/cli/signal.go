package cli

import (
	"os"
	"os/signal"
	"syscall"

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
		source.AbortAll()
		os.Exit(128 + int(number)) // as a shell reports it
	}()
}
