package detect

import "github.com/mfrec/mfrec/internal/frame"

// Records cuts the head of the sample into records. It also returns what stopped the cutting, if
// that is not the end of the head, and whether the head is all of the file.
func (s Sample) Records(config frame.Config) (records [][]byte, whole bool, stop *frame.Error) {
	cut := splitSample(s, config, wholeSample)
	return cut.kept, s.whole() && cut.count == len(cut.kept), cut.framingError
}
