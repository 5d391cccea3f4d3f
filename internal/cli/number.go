package cli

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/number/repr"
)

// maxNumberScale bounds --scale, each unit of which can add a character to the output.
const maxNumberScale = 200

// numberCall is one call of the number command.
type numberCall struct {
	pic, as, codepage, dialect string
	options                    field.Options
	scale, size                int
	value                      string // to encode
	encoding                   bool
	digits                     string // to decode, in hex
}

func newNumberCommand() *cobra.Command {
	var call numberCall
	cmd := &cobra.Command{
		Use:   "number [--pic PICTURE | --as NAME] {HEX... | --encode VALUE}",
		Short: "Convert one value to or from hex",
		Long: "Number says what a few bytes mean, or which bytes a value needs. With neither --pic nor\n" +
			"--as, it answers for every representation that fits.\n\n" +
			"Representations, for --as and for --field NAME=REPRESENTATION:\n" + representationHelp(),
		Example: `  mfrec number --pic 'S9(5)V99 COMP-3' 0012345D         # -123.45
  mfrec number --as x87 34120000000000000000            # 1234
  mfrec number --as tens-complement --size 2 --encode=-432   # 9568
  mfrec number 12345D                                   # every valid reading`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := call.prepare(cmd.Flags().Changed, args); err != nil {
				return err
			}
			return call.run(cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&call.pic, "pic", "", "a COBOL `PICTURE` with its usage and sign clauses, or PL/I attributes")
	flags.StringVar(&call.as, "as", "", "the `NAME` of a representation")
	flags.StringVar(&call.value, "encode", "", "write this `VALUE` as hex, instead of reading hex")
	flags.IntVar(&call.scale, "scale", 0, "`N` digits follow the implied point")
	flags.IntVar(&call.size, "size", 0, "encode in `N` bytes (default: the fewest that hold the value)")
	flags.StringVar(&call.codepage, "codepage", "037", "with --pic: the code `PAGE`, such as 1047 or ascii")
	flags.StringVar(&call.dialect, "dialect", "ibm", "with --pic: the `COMPILER`: ibm, ibmi, mf or gnucobol")
	flags.StringVar((*string)(&call.options.Float), "float", "",
		"with --pic: the `FORMAT` of COMP-1 and COMP-2: hex, ieee or ieee-le")
	flags.StringVar((*string)(&call.options.ASCIISign), "ascii-sign", "",
		"with --pic: the `STYLE` of written ASCII signs: letters or zone")
	flags.BoolVar(&call.options.Round, "round", false, "with --pic: round surplus decimals")
	flags.BoolVar(&call.options.Truncate, "truncate", false, "with --pic: cut surplus decimals")
	_ = cmd.RegisterFlagCompletionFunc("as", completeRepresentation) // fails only for an unknown flag
	return cmd
}

func representationHelp() string {
	var help strings.Builder
	for _, r := range repr.All() {
		fmt.Fprintf(&help, "  %-17s %s\n", r.Name, r.Summary)
	}
	return help.String()
}

func completeRepresentation(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
	for _, r := range repr.All() {
		names = append(names, cobra.CompletionWithDesc(r.Name, r.Summary))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// prepare takes the arguments, and refuses flags that would have no effect.
func (c *numberCall) prepare(given func(flag string) bool, args []string) (err error) {
	for _, flag := range []string{"as", "scale", "size"} {
		if given(flag) && c.pic != "" {
			return usagef("--%s does not go with --pic, which describes the whole field", flag)
		}
	}
	for _, flag := range []string{"codepage", "dialect", "float", "ascii-sign", "round", "truncate"} {
		if given(flag) && c.pic == "" {
			return usagef("--%s needs --pic", flag)
		}
	}
	c.encoding = given("encode")
	switch {
	case c.encoding == (len(args) > 0):
		return usagef("give either bytes in hex, such as 12345D, or --encode VALUE")
	case given("size") && !c.encoding:
		return usagef("--size needs --encode; the hex has its own length")
	case given("size") && c.size < 1:
		return usagef("--size must be at least 1")
	case c.scale < -maxNumberScale || c.scale > maxNumberScale:
		return usagef("--scale must be from %d to %d", -maxNumberScale, maxNumberScale)
	case !c.encoding:
		c.digits, err = hexArguments(args)
	}
	return err
}

var hexWord = regexp.MustCompile(`^(?:0X([0-9A-F]+)|X?'([0-9A-F]+)'|X?([0-9A-F]+))$`)

// hexArguments joins hex as dumps and programs show it: 12 3C, 0x123C or X'123C'.
func hexArguments(args []string) (string, error) {
	var digits string
	isSeparator := func(r rune) bool { return strings.ContainsRune(" \t\r\n,:", r) }
	for _, word := range strings.FieldsFunc(strings.Join(args, " "), isSeparator) {
		parts := hexWord.FindStringSubmatch(strings.ToUpper(word))
		if parts == nil {
			return "", usagef("%q is not hex; to turn a value into hex, use --encode=%s", word, word)
		}
		digits += strings.Join(parts[1:], "")
	}
	if digits == "" {
		return "", usagef("there are no hex digits to read")
	}
	return digits, nil
}

// bytes returns the hex as bytes, putting pad before an odd number of digits.
func (c *numberCall) bytes(pad string) ([]byte, error) {
	if len(c.digits)%2 == 0 {
		pad = ""
	}
	data, err := hex.DecodeString(pad + c.digits)
	if err != nil {
		return nil, usagef("%s has an odd number of hex digits, and a byte takes two", c.digits)
	}
	return data, nil
}

func (c *numberCall) run(out io.Writer) (err error) {
	var answer string
	switch {
	case c.pic != "":
		answer, err = c.byPicture()
	case c.as != "":
		answer, err = c.byName()
	default:
		return c.listAll(out)
	}
	if err == nil {
		_, err = fmt.Fprintln(out, answer)
	}
	return err
}

// byName answers for the representation that --as names.
func (c *numberCall) byName() (string, error) {
	r, ok := repr.Lookup(c.as)
	switch {
	case !ok:
		return "", usagef("there is no representation %q; --as takes:\n%s",
			c.as, strings.TrimRight(representationHelp(), "\n"))
	case r.Floating && c.scale != 0:
		return "", usagef("--scale does not go with %s, which has its own exponent", r.Name)
	}
	return c.convert(r)
}

// listAll answers for every representation in which the bytes or the value are valid.
func (c *numberCall) listAll(out io.Writer) error {
	if _, err := c.bytes(""); err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	found := false
	for _, r := range repr.All() {
		if answer, err := c.convert(r); err == nil {
			fmt.Fprintf(table, "%s\t%s\n", r.Name, answer)
			found = true
		}
	}
	switch {
	case found:
		return table.Flush()
	case c.encoding:
		return fmt.Errorf("no representation holds %q; name one with --as to see why", c.value)
	}
	return fmt.Errorf("%s is not valid in any representation; name one with --as to see why", c.digits)
}

func (c *numberCall) convert(r *repr.Repr) (string, error) {
	if c.encoding {
		data, err := c.encodeAs(r)
		return fmt.Sprintf("%X", data), err
	}
	data, err := c.bytes(r.Pad)
	if err != nil {
		return "", err
	}
	if err := r.CheckSize(len(data)); err != nil {
		return "", fmt.Errorf("%s: %w", c.digits, err)
	}
	text, err := r.Append(nil, data, c.scale)
	if err != nil {
		return "", fmt.Errorf("%s is not %s (%s): %w; leave out --as to see what it can be",
			c.digits, r.Name, r.Summary, err)
	}
	return string(text), nil
}

// encodeAs uses --size, or else the fewest bytes that give the value back. A binary float that
// no size gives back takes the largest.
func (c *numberCall) encodeAs(r *repr.Repr) (data []byte, err error) {
	sizes := r.Sizes()
	if c.size != 0 {
		if err := r.CheckSize(c.size); err != nil {
			return nil, usageError{err}
		}
		sizes = []int{c.size}
	}
	want, err := decimal.Parse(c.value)
	outOfRange := errors.Is(err, decimal.ErrRange) // no size can be seen to give such a value back
	for _, size := range sizes {
		data = make([]byte, size)
		if err = r.Encode(data, []byte(c.value), c.scale); err != nil {
			continue
		}
		text, _ := r.Append(nil, data, c.scale)
		if got, _ := decimal.Parse(text); got.Cmp(want) == 0 && !outOfRange {
			break
		}
	}
	switch {
	case errors.Is(err, decimal.ErrInexact):
		return nil, fmt.Errorf("cannot write %q as %s: %w; --scale %d would hold them", c.value, r.Name, err, want.Scale())
	case errors.Is(err, decimal.ErrSyntax):
		return nil, fmt.Errorf("cannot write %q as %s: %w; write it like -1234.50", c.value, r.Name, err)
	case err != nil:
		return nil, fmt.Errorf("cannot write %q as %s in %d bytes: %w", c.value, r.Name, len(data), err)
	}
	return data, nil
}
