package main

import (
	"fmt"
	"strings"
)

// startTable begins a Markdown table. Rows are printed as they come, so a long run shows progress.
func startTable(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	printRow(columns...)
	fmt.Println("|" + strings.Repeat(" --- |", len(columns)))
}

func printRow(cells ...string) {
	fmt.Println("| " + strings.Join(cells, " | ") + " |")
}

func whole(x float64) string { return fmt.Sprintf("%.0f", x) }

// speedText keeps a decimal where a whole number would hide much.
func speedText(x float64) string {
	if x < 10 {
		return fmt.Sprintf("%.1f", x)
	}
	return whole(x)
}

// A goal is a bound on a figure, from below or from above.
type goal struct{ least, most float64 }

func (g goal) String() string {
	if g.most == 0 {
		return fmt.Sprint("at least ", g.least)
	}
	return fmt.Sprint("at most ", g.most)
}

// judge shows a figure in a format, and marks it if it misses the goal.
func (g goal) judge(format string, x float64) string {
	text := fmt.Sprintf(format, x)
	if x < g.least || g.most > 0 && x > g.most {
		return "**" + text + "** (missed)"
	}
	return text
}

func (g goal) ratio(x float64) string { return g.judge("%.2f", x) }

func coresName(cores int) string {
	if cores == 1 {
		return "1 core"
	}
	return fmt.Sprint(cores, " cores")
}
