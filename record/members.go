package record

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/source"
)

// memberTopic is that of the findings about containers.
const memberTopic = "member"

// unpacking returns what the options say about containers.
func (o *Options) unpacking() source.Unpacking {
	return source.Unpacking{Member: o.Member, NoContainer: o.NoContainer}
}

// detectMembers lists the members of a container, from which one has yet to be chosen.
func detectMembers(entries []source.Entry, given Options) *Detection {
	lines := []string{fmt.Sprintf("The file has %d members:", len(entries))}
	for _, entry := range entries {
		line := fmt.Sprintf("  %-8s  %s", entry.Name, entry.Format.OnHost)
		if len(entry.Aliases) > 0 {
			line += "  also named " + strings.Join(entry.Aliases, ", ")
		}
		lines = append(lines, strings.TrimRight(line, " "))
	}
	return &Detection{Options: given, Findings: []Finding{{
		Kind:  "doubt",
		Topic: memberTopic,
		Text:  strings.Join(lines, "\n"),
		Mend:  "Name one with --member NAME, or all with --member '*'.",
	}}}
}

// addOrigin says, first among the evidence, which container the examined stream came out of.
func (d *Detection) addOrigin(in *source.Stream) *Detection {
	if in.Container == "" {
		return d
	}
	text := fmt.Sprintf("The data is %s, in the %s format.", nameInSentence(in.Name), in.Container)
	if in.Format.OnHost != "" {
		text += " That states " + in.Format.OnHost + ", which needs no flag."
	}
	at := slices.IndexFunc(d.Findings, func(f Finding) bool { return f.Kind == "evidence" })
	if at < 0 {
		at = len(d.Findings)
	}
	d.Findings = slices.Insert(d.Findings, at, Finding{Kind: "evidence", Topic: memberTopic, Text: text})
	return d
}
