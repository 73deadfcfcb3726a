package tomltree

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	commaNumber = regexp.MustCompile(`=\s*([-+]?\d+,\d+)`)
	bareDot     = regexp.MustCompile(`[=\[,]\s*[-+]?(\.\d|\d+\.([^\d]|$))`)
	// unquoted finds a value that is more than a number: one with a unit, a name or an operator.
	unquoted = regexp.MustCompile(`[=\[,]\s*([-+(]*[\pL\d][^"'=\[\]{},#]*?)\s*([,\]}#]|$)`)
	keyless  = regexp.MustCompile(`^\s*(//|;|%)`)
)

var quotedOrComment = regexp.MustCompile(`"[^"]*"|#.*`)

func unquotedPart(line string) string { return quotedOrComment.ReplaceAllString(line, "") }

// explain words a syntax error at a column of a line, naming its likely cause.
func explain(line string, column int, message string) string {
	// Only the neighbourhood of the mistake matters, however long the line.
	const reach = 500
	if len(line) > 2*reach {
		from := max(column-reach, 0)
		line, column = "="+line[from:min(column+reach, len(line))], column-from+1
	}
	if match := commaNumber.FindStringSubmatch(line); match != nil {
		return fmt.Sprintf("%s has a decimal comma: write %s", match[1], strings.Replace(match[1], ",", ".", 1))
	}
	switch {
	case strings.HasPrefix(strings.TrimSpace(line), "```"):
		return "this is a Markdown fence, left from copying: remove the line"
	case strings.ContainsAny(unquotedPart(line), "“”‘’„«»"):
		return `the line has typographic quotes, as a word processor makes: write straight ones, as in "100 mm"`
	case strings.Contains(unquotedPart(line), "−"):
		return "the line has a typographic minus sign: write a plain -"
	case keyless.MatchString(line):
		return "a comment starts with #: write that in place of " + strings.TrimSpace(keyless.FindString(line))
	case strings.Contains(line, `\`) && (strings.Contains(message, "escape") || strings.Contains(message, "hexadecimal digits after")):
		return `a backslash in double quotes is an escape: write a path with / in place of \, or in single quotes`
	case strings.Contains(message, "control characters"):
		return "the line holds an invisible character (" + message + "): type the line afresh"
	case bareDot.MatchString(line):
		return "a TOML number needs a digit on each side of its point: write 0.5 for .5, and 1.0 for 1."
	}
	if equals := strings.IndexByte(line, '='); equals >= 0 && column > equals {
		for from := equals; from <= column && from < len(line); {
			match := unquoted.FindStringSubmatchIndex(line[from:])
			if match == nil {
				break
			}
			if value := line[from+match[2] : from+match[3]]; from+match[2] <= column+1 && column <= from+match[3] {
				return fmt.Sprintf("a value with a unit, a name or a calculation goes in quotes: write %.60q", value)
			}
			from += match[3]
		}
	}
	return "this is not valid TOML (" + message + "): check the quotes, brackets and commas here and just above"
}
