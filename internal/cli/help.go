package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The commands that read files have too many flags for one screen. So `mfrec decode --help` shows
// the common ones and names the topics, and `mfrec help decode TOPIC` shows the flags of one.

// A topic is a group of flags that the help text lists together.
type topic struct {
	name    string // as typed after the command
	summary string
}

var (
	// ownTopic holds the flags that only one command has. All of them count as common.
	ownTopic      = topic{"command", "the command's own flags"}
	rowsTopic     = topic{"rows", "formats, filters and extra columns"}
	faultsTopic   = topic{"faults", "what bad data does to a run"}
	copybookTopic = topic{"copybook", "dialects, members and source formats"}
	recordsTopic  = topic{"records", "where records begin and end"}
	typesTopic    = topic{"types", "files with several types of record"}
	valuesTopic   = topic{"values", "code pages, names, blanks and dates"}
	writingTopic  = topic{"writing", "what matters only when encode writes records"}
)

// topics lists the topics in the order of the help text.
var topics = []topic{
	ownTopic, rowsTopic, faultsTopic, copybookTopic, recordsTopic, typesTopic, valuesTopic, writingTopic,
}

// allTopics is the word that asks for every flag.
const allTopics = "all"

// commonFlags are shown by --help, in this order, in each command that has them.
var commonFlags = []string{
	"copybook", "output", "format", "config", "auto", "recfm", "lrecl", "codepage",
	"when", "select", "where", "limit", "on-error", "rejects", "lossless",
}

const (
	topicAnnotation = "topic" // the key under which a flag keeps its topic's name
	helpWidth       = 100     // columns
)

// addFlags adds the flags that define makes, under a topic.
func addFlags(cmd *cobra.Command, t topic, define func(*pflag.FlagSet)) {
	flags := pflag.NewFlagSet(t.name, pflag.ContinueOnError)
	flags.SortFlags = false
	define(flags)
	flags.VisitAll(func(flag *pflag.Flag) { setTopic(flag, t) })
	cmd.Flags().SortFlags = false
	cmd.Flags().AddFlagSet(flags)
	cmd.SetUsageFunc(writeShortUsage)
}

func setTopic(flag *pflag.Flag, t topic) {
	flag.Annotations = map[string][]string{topicAnnotation: {t.name}}
}

// flagsOf returns the command's flags under a topic, in the order of their definition.
func flagsOf(cmd *cobra.Command, t topic) *pflag.FlagSet {
	flags := new(pflag.FlagSet)
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if slices.Contains(flag.Annotations[topicAnnotation], t.name) && !flag.Hidden {
			flags.AddFlag(flag)
		}
	})
	return flags
}

// topicsOf returns the topics under which the command has flags.
func topicsOf(cmd *cobra.Command) []topic {
	return slices.DeleteFunc(slices.Clone(topics), func(t topic) bool { return !flagsOf(cmd, t).HasFlags() })
}

// writeShortUsage writes the part of --help that follows the command's description.
func writeShortUsage(cmd *cobra.Command) error {
	common := flagsOf(cmd, ownTopic)
	for _, name := range commonFlags {
		if flag := cmd.Flags().Lookup(name); flag != nil && common.Lookup(name) == nil {
			common.AddFlag(flag)
		}
	}
	var text strings.Builder
	fmt.Fprintf(&text, "Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
	fmt.Fprintf(&text, "\nCommon flags:\n%s", common.FlagUsagesWrapped(helpWidth))
	fmt.Fprintf(&text, "\nMore flags, with 'mfrec help %s TOPIC':\n", cmd.Name())
	for _, t := range topicsOf(cmd) {
		if t != ownTopic {
			fmt.Fprintf(&text, "  %-10s %s\n", t.name, t.summary)
		}
	}
	fmt.Fprintf(&text, "  %-10s every flag\n", allTopics)
	_, err := io.WriteString(cmd.OutOrStderr(), text.String())
	return err
}

func newHelpCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "help [COMMAND [TOPIC]]",
		Short: "Explain a command, or list its flags on one topic",
		Example: `  mfrec help decode
  mfrec help decode records
  mfrec help decode all`,
		RunE:              runHelp,
		ValidArgsFunction: completeHelp,
	}
}

func runHelp(help *cobra.Command, args []string) error {
	cmd, rest, err := help.Root().Find(args)
	if err != nil {
		return usageError{err}
	}
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	available := topicsOf(cmd)
	if len(rest) == 0 || len(available) == 0 {
		return cmd.Help()
	}
	wanted := strings.ToLower(strings.Join(rest, " "))
	var sections, names []string
	for _, t := range available {
		names = append(names, t.name)
		if wanted == t.name || wanted == allTopics {
			usages := flagsOf(cmd, t).FlagUsagesWrapped(helpWidth)
			sections = append(sections, fmt.Sprintf("%s: %s\n%s", t.name, t.summary, usages))
		}
	}
	if len(sections) == 0 {
		return usagef("%s has no topic %q; use %s or %s", cmd.Name(), wanted, strings.Join(names, ", "), allTopics)
	}
	_, err = io.WriteString(help.OutOrStdout(), strings.Join(sections, "\n"))
	return err
}

// completeHelp offers the shell the commands, and then the topics of one.
func completeHelp(help *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	var words []string
	if cmd, rest, err := help.Root().Find(args); err == nil && len(rest) == 0 {
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				words = append(words, cobra.CompletionWithDesc(sub.Name(), sub.Short))
			}
		}
		for _, t := range topicsOf(cmd) {
			words = append(words, cobra.CompletionWithDesc(t.name, t.summary))
		}
	}
	return words, cobra.ShellCompDirectiveNoFileComp
}
