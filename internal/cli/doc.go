// Package cli is the mfrec command. It turns flags into calls of package record, and results
// into messages and an exit status. It holds no rule about data.
//
// Each subcommand has a file of its name, and root.go lists them. Flags that several share are
// in the files that end in flags.go:
//
//	bookflags.go      how to read a copybook
//	fileflags.go      how a file of records is described
//	convertflags.go   what decode and encode share beyond that
//	columnarflags.go  the tuning of Parquet and Arrow
//
// A job file (config.go) and --auto (auto.go) fill in flags that the command line lacks. job.go
// runs one conversion and looks after its output files, formats.go lists the values of --format,
// and help.go sorts flags into the topics of the help text.
package cli
