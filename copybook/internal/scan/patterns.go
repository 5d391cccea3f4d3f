package scan

import "regexp"

// Pieces of the patterns below.
const (
	namePattern   = `(?:['"][\w-]+['"]-)?[^\s.'"]*[^\s\d.'"*=+,-][^\s.]*`
	clausePattern = `PIC|PICTURE|USAGE|VALUES?|OCCURS|REDEFINES|RENAMES|DEPENDING|INDEXED|ASCENDING|DESCENDING|` +
		`SIGN|LEADING|TRAILING|SEPARATE|SYNC|SYNCHRONI[SZ]ED|JUST|JUSTIFIED|BLANK|COMP(?:UTATIONAL)?(?:-\w{1,2})?|` +
		`BINARY(?:-\w+)?|PACKED-DECIMAL|DISPLAY(?:-1)?|NATIONAL|UTF-8|POINTER|INDEX|UNSIGNED|TIMES|THRU|THROUGH|TO`
	statementPattern = `COPY|REPLACE|REPLACING|EXEC|END-EXEC|[FS]D|EJECT|SKIP[123]|TITLE|ID|DATA|FILE|SELECT`
)

// These patterns recognize code before it has been parsed.
var (
	// entryStart matches a level number and a name, or COPY and a member.
	entryStart = regexp.MustCompile(`(?i)^\s*(?:\d\d?\s+` + namePattern + `|COPY\s+\S)`)
	// wholeEntry is stricter: a period or a clause must follow the name.
	wholeEntry = regexp.MustCompile(`(?i)^\s*\d\d?\s+` + namePattern + `(?:\s*\.(?:\s|$)|\s+(?:` + clausePattern + `)\b)`)
	// clauseStart matches text that continues an entry.
	clauseStart = regexp.MustCompile(`(?i)^\s*(?:(?:` + clausePattern + `)(?:[\s.]|$)|\.(?:\s|$))`)
	// codeStart matches any other text that can only be code.
	codeStart = regexp.MustCompile(`(?i)^\s*(?:(?:` + clausePattern + `|` + statementPattern + `)(?:[\s.]|$)|['"]|==|\.\s*$)`)
	// storageWords matches a whole clause that changes the size or the place of a field.
	storageWords = regexp.MustCompile(`^\s*(?:PIC(?:TURE)?\s+\S*[9X]\S*|(?:USAGE\s+)?COMP(?:UTATIONAL)?(?:-\w)?\.?|` +
		`OCCURS\s+\d.*|REDEFINES\s+\S+|(?:SIGN\s+(?:IS\s+)?)?(?:LEAD|TRAIL)ING\s+SEPARATE.*|` +
		`(?:USAGE\s+)?(?:SYNC|BINARY|PACKED-DECIMAL)\.?)\s*$`)
	shortEntry = regexp.MustCompile(`^\s*\d\d?\s+\w+\.`) // such as "01 A.", which fits in the sequence area

	lineNumber    = regexp.MustCompile(`^ *\d{3,12}`)
	sixDigits     = regexp.MustCompile(`^\d{6}`)
	starredNumber = regexp.MustCompile(`^\d{5}\* `) // a digit short, so that the * is in column 6
	debugLine     = regexp.MustCompile(`^[Dd](?:\s|$|\d\d\s|[*/])`)
	slashedWord   = regexp.MustCompile(`^//[\w-]+//`) // an operand of REPLACING, and no comment

	// These match a line after which a * or a / is code: one that ends in PIC, or an unfinished constant.
	wantsPicture = regexp.MustCompile(`(?i)(?:^|\s)PIC(?:TURE)?(?:\s+IS)?$`)
	openConstant = regexp.MustCompile(`^78\s.*[^.]$`)

	// The rest match whole lines that are not data descriptions.
	directiveLine = regexp.MustCompile(`(?i)^(?:>>|\$\s*(?:SET|IF|ELIF|ELSE|END|DISPLAY|XFD|REGION)\b)`)
	optionsLine   = regexp.MustCompile(`(?i)^(?:CBL|PROCESS)\s+[A-Z]`)
	formatSetting = regexp.MustCompile(`(?i)SOURCE[\s-]*(?:FORMAT)?\s*(?:IS)?[\s"'(]*(FIXED|FREE|VARIABLE)`)
	listingLine   = regexp.MustCompile(`(?i)^(?:EJECT|SKIP[123]|TITLE\s+(?:'[^']*'|"[^"]*"))\s*\.?$`)
	librarianLine = regexp.MustCompile(`(?i)^(?:-INC|\+\+INCLUDE)\s`)
	memberStart   = regexp.MustCompile(`^\./\s+(?:ADD|REPL|NUMBER)\s`) // IEBUPDTE's cards around one member
	memberEnd     = regexp.MustCompile(`^\./\s+ENDUP\b`)
	programStart  = regexp.MustCompile(`(?i)^(?:ID(?:ENTIFICATION)?\s+DIVISION\b|PROGRAM-ID(?:[\s.]|$)|FUNCTION-ID\s*\.\s*\S)`)
	commentEntry  = regexp.MustCompile(`(?i)^(?:AUTHOR|INSTALLATION|DATE-WRITTEN|DATE-COMPILED|SECURITY|REMARKS)\b`)
	laterDivision = regexp.MustCompile(`(?i)^(?:(?:ENVIRONMENT|DATA)\s+DIVISION|[\w-]+\s+SECTION\s*\.)`)
	programEnd    = regexp.MustCompile(`(?i)^END\s+(?:PROGRAM|FUNCTION)\s`)
	copyOrReplace = regexp.MustCompile(`(?i)^(?:COPY\s|REPLACE(?:\s+(?:==|OFF|ALSO|LAST|LEADING|TRAILING)|$))`)
	// dataHeading matches an FD, or the heading of a section of the DATA DIVISION.
	dataHeading = regexp.MustCompile(`(?i)^(?:[FS]D\s|(?:FILE|WORKING-STORAGE|LOCAL-STORAGE|LINKAGE)\s+SECTION\b)`)
	// choiceLine captures a verb that opens a conditional choice, or one that starts another branch.
	choiceLine = regexp.MustCompile(`(?i)^(?:>>|\$)\s*` +
		`(?:(IF|EVALUATE)\b|(ELSE|ELIF|WHEN)\b|END-IF|END-EVALUATE|END(?:\s|$))`)
	// rulerLine matches an editor's column ruler.
	rulerLine     = regexp.MustCompile(`^(?:=COLS>)?[-.+*|<>\dAB ]*[-.]{3}\+[-.]{3,4}\d[-.+*|<>\d ]*$`)
	endCard       = regexp.MustCompile(`(?i)^END\.?$`) // closes a member in some libraries
	procedureLine = regexp.MustCompile(`(?i)^PROCEDURE\s+DIVISION\b`)
)
