package record

import (
	"fmt"
	"math"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
)

// maxHostRecord is the largest LRECL of a z/OS data set whose records are not spanned.
const maxHostRecord = 32760

// hostLimit returns how many bytes a record may have, with its header, if the file is to be loaded
// on z/OS. A file that is plainly for another system has no limit.
func (p *Plan) hostLimit() int {
	f := &p.framing
	hasLRECL := f.Format == "" || f.Format == frame.Fixed || f.Format == frame.Variable || f.Format == frame.Blocked
	if !hasLRECL || !f.EBCDIC || p.Layout().Dialect != copybook.IBM {
		return math.MaxInt
	}
	return maxHostRecord
}

// warnOfLongRecords warns of the records that were over the host's limit.
func (r *writeRun) warnOfLongRecords() {
	if r.tooLong.count == 0 {
		return
	}
	const text = "%d of the records have more than %d bytes, the last being record %d of the output; " +
		"a z/OS data set takes those only if they are spanned, with --recfm vbs"
	r.warn(fmt.Sprintf(text, r.tooLong.count, maxHostRecord, r.tooLong.latest))
}
