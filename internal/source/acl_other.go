//go:build unix && !linux

package source

import "os"

// copyACL does nothing: on these systems a new file takes its access control list from its folder.
func copyACL(*os.File, string) error { return nil }
