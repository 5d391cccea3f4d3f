//go:build !linux

package main

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
)

func startPinned(*exec.Cmd, int) error {
	return errors.New("the benchmark pins commands to cores, which it can do only on Linux")
}

func peakMemory(*os.ProcessState) int64 { return 0 }

func processor() string { return runtime.GOARCH }
