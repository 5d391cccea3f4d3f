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

func oneDecimal(x float64) string { return fmt.Sprintf("%.1f", x) }

func ratio(x, y float64) string { return fmt.Sprintf("%.2f", x/y) }

// speedText keeps a decimal where a whole number would hide much.
func speedText(x float64) string {
	if x < 10 {
		return oneDecimal(x)
	}
	return whole(x)
}

func coresName(cores int) string {
	if cores == 1 {
		return "1 core"
	}
	return fmt.Sprint(cores, " cores")
}
