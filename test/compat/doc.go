// Package compat has only tests. They compare the exported Go API and the command's flags with
// the lists in testdata, which hold what has been promised to users.
//
// A line may never leave a list. To add the lines for something new:
//
//	go test ./internal/compat -promise
package compat
