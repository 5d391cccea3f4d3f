package field

// Each type here is the value of one flag, spelled as on the command line. The empty string
// stands for the flag's default.

// A FloatFormat says how COMP-1 and COMP-2 fields are stored.
type FloatFormat string

// The values of --float.
const (
	FloatHex        FloatFormat = "hex"
	FloatIEEE       FloatFormat = "ieee"
	FloatIEEELittle FloatFormat = "ieee-le"
)

// An ASCIISign says how the sign of a zoned number is written in ASCII.
type ASCIISign string

// The values of --ascii-sign.
const (
	SignLetters ASCIISign = "letters" // {A-I}J-R
	SignZone    ASCIISign = "zone"    // 0-9 and p-y
)

// A Blank says what a number field of spaces, low-values or high-values reads as.
type Blank string

// The values of --blank.
const (
	BlankNull  Blank = "null" // the default
	BlankZero  Blank = "zero"
	BlankError Blank = "error"
)

// A Trim says which ends of a text lose their padding.
type Trim string

// The values of --trim.
const (
	TrimRight Trim = "right" // the default
	TrimNone  Trim = "none"
	TrimBoth  Trim = "both"
)

// A NullFill says which bytes are written for a null.
type NullFill string

// The values of --null.
const (
	NullInitialize NullFill = "initialize" // the default: zero or spaces, as COBOL's INITIALIZE
	NullSpaces     NullFill = "spaces"
	NullLowValues  NullFill = "low-values"
)
