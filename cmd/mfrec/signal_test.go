//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"testing"
)

// A shell reports 130 both for that exit status and for death by SIGINT, but stops its script only
// for the second. So this test looks at the wait status, which a script cannot.
func TestDiesByTheSignal(t *testing.T) {
	for _, number := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(number.String(), func(t *testing.T) {
			if signal.Ignored(number) {
				t.Skip("the command would inherit that the signal is ignored")
			}
			dir := t.TempDir()
			rejects := filepath.Join(dir, "rejects.jsonl")
			if err := os.WriteFile(rejects, []byte("of an earlier run\n"), 0o600); err != nil {
				t.Fatal(err)
			}
			cmd := exec.CommandContext(t.Context(), "mfrec", "decode", "-c", "../../testdata/orders.cpy",
				"-o", filepath.Join(dir, "rows.csv"), "--rejects", rejects)
			stdin, err := cmd.StdinPipe()
			if err != nil {
				t.Fatal(err)
			}
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			// This is more than a pipe holds, so the run has begun when the write returns.
			if _, err := stdin.Write(manyOrders(t)); err != nil {
				t.Fatal(err)
			}
			if err := cmd.Process.Signal(number); err != nil {
				t.Fatal(err)
			}
			_ = cmd.Wait() // the state tells more than the error
			if status, _ := cmd.ProcessState.Sys().(syscall.WaitStatus); !status.Signaled() || status.Signal() != number {
				t.Errorf("it ended with %v", cmd.ProcessState)
			}
			if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
				t.Errorf("it left %v, %v", left, err)
			}
		})
	}
}

// manyOrders returns about 2 MB of valid records.
func manyOrders(t *testing.T) []byte {
	orders, err := os.ReadFile("../../testdata/orders.dat")
	if err != nil {
		t.Fatal(err)
	}
	return bytes.Repeat(orders, 2<<20/len(orders))
}
