// Package source is where bytes enter and leave the program. It knows nothing of records, beyond
// passing on what a container says about them.
//
// An [Input] is what the user names: a file or a reader. Opening it gives a list of named
// streams. A plain file is one stream, and so is a compressed file. A [Container], such as an
// archive, has a stream for each member, and may state that member's record format:
//
//	Input --Open--> stored bytes --decompress--> content --container?--> Stream, Stream, ...
//
// The rest of the program sees only streams, so a new kind of input changes nothing outside this
// package. A container needs a file of its own and a line in [Containers].
//
// An [Output] is a file that appears whole or not at all.
//
// The files are:
//
//	input.go       Input, and the streams in it
//	container.go   what a container must provide, and the list of them
//	unpack.go      going through containers, and those inside them
//	choice.go      choosing members by name
//	zip*.go        zip files
//	terse*.go      TERSE files
//	xmit.go        XMIT files
//	library.go     the libraries inside those two
//	signature.go   recognising content by its first bytes
//	decompress.go  gzip, zstd and bzip2
//	range.go       reading one part of a file
//	seekable.go    telling a regular file from a pipe
//	output.go      Output
//	temp.go        the temporary files behind outputs
package source
