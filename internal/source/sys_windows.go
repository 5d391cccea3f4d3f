package source

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"golang.org/x/sys/windows"
)

// IsBrokenPipe reports whether err means that the reader of the output has gone, as head does.
func IsBrokenPipe(err error) bool {
	return errors.Is(err, windows.ERROR_BROKEN_PIPE) || errors.Is(err, windows.ERROR_NO_DATA) ||
		errors.Is(err, io.ErrClosedPipe)
}

// keepAccess does nothing: a new file takes its access rules from its folder.
func keepAccess(*os.File, string, fs.FileInfo) {}
