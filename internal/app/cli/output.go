package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/internal/app/report"
	"github.com/pinion-mbd/pinion/internal/base/safefile"
	"github.com/pinion-mbd/pinion/internal/base/units"
)

// outputFlags choose between the readable answer and JSON, and say where it goes.
type outputFlags struct {
	json bool
	// aside tells that a file is going to standard output, so that the readable answer must make way.
	aside bool
}

func (f *outputFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "json", false, "print one JSON object, in SI units")
}

// claim takes note of the files that a command is to write, and refuses two things on standard output.
func (f *outputFlags) claim(inputs []string, paths ...string) error {
	for _, path := range paths {
		if safefile.IsStdout(path) && (f.json || f.aside) {
			return errors.New("only one thing can go to standard output; name a file in place of \"-\"")
		}
		f.aside = f.aside || safefile.IsStdout(path)
	}
	return protectInputs(inputs, paths...)
}

// answer prints a command's result in the form that the flags ask for.
func (a *app) answer(flags outputFlags, document any, describe func(*page)) error {
	if flags.json {
		return safefile.Write(safefile.Stdout, a.stdout, func(w io.Writer) error {
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", "  ")
			encoder.SetEscapeHTML(false)
			return encoder.Encode(document)
		})
	}
	var p page
	describe(&p)
	out := a.stdout
	if flags.aside {
		out = a.stderr
	}
	_, err := io.WriteString(out, printable(p.String()))
	return safefile.Explain("standard output", err)
}

// printable keeps a scene's text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// page is a readable answer in the making.
type page struct {
	strings.Builder
	// tables holds the tables and lists again, for a report to lay out in its own way.
	tables []report.Table
}

func (p *page) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// table adds rows in columns under a title, unless there are none. The heading may be nil.
func (p *page) table(title string, heading []string, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	p.tables = append(p.tables, report.Table{Title: title, Heading: heading, Rows: slices.Clone(rows)})
	if p.Len() > 0 {
		p.line("")
	}
	p.line("%s", title)
	if heading != nil {
		rows = slices.Insert(rows, 0, heading)
	}
	var aligned strings.Builder
	columns := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', 0)
	flat := strings.NewReplacer("\t", " ", "\n", " ")
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(columns, flat.Replace(cell), "\t")
		}
		fmt.Fprintln(columns)
	}
	_ = columns.Flush() // A strings.Builder cannot fail.
	for line := range strings.Lines(aligned.String()) {
		p.line("  %s", strings.TrimRight(line, " \n"))
	}
}

// list adds sentences under a title, unless there are none.
func (p *page) list(title string, items []string) {
	if len(items) > 0 {
		p.tables = append(p.tables, report.Table{Title: title, Items: items})
		p.line("\n%s", title)
	}
	for _, item := range items {
		p.wrapped("  - ", strings.Fields(item))
	}
}

// wrapped adds words in lines that fit a terminal, the later ones indented as far as the lead.
func (p *page) wrapped(lead string, words []string) {
	const width = 100
	line := lead
	for _, word := range words {
		if len(line) > len(lead) && len(line)+len(word) > width {
			p.line("%s", strings.TrimRight(line, " "))
			line = strings.Repeat(" ", len(lead))
		}
		line += word + " "
	}
	p.line("%s", strings.TrimRight(line, " "))
}

// beside prints an SI value, as 0 if it is only round-off beside a value of the given size.
func beside(value, size float64, unit string) string {
	if aboveRoundOff(value, size) == 0 {
		return "0"
	}
	return units.Format(value, unit)
}

func aboveRoundOff(value, size float64) float64 {
	if math.Abs(value) < max(1e-9*math.Abs(size), 1e-12) {
		return 0
	}
	return value
}

func seconds(t float64) string { return units.Format(t, "s") }

// counted writes a number of things: "1 step", "2 steps".
func counted(count int, thing string) string {
	switch {
	case count == 1:
		return "1 " + thing
	case strings.HasSuffix(thing, "y"):
		return fmt.Sprintf("%d %sies", count, strings.TrimSuffix(thing, "y"))
	}
	return fmt.Sprintf("%d %ss", count, thing)
}

// number is a float that JSON shows as null where it is not finite.
type number float64

// MarshalJSON implements json.Marshaler.
func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n) + 0)
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *number) UnmarshalJSON(data []byte) error {
	*n = number(math.NaN())
	return json.Unmarshal(data, (*float64)(n))
}

// object is a JSON object that keeps its members in order.
type object[T any] []member[T]

type member[T any] struct {
	name  string
	value T
}

func (o *object[T]) add(name string, value T) { *o = append(*o, member[T]{name, value}) }

// MarshalJSON implements json.Marshaler.
func (o object[T]) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, m := range o {
		name, _ := json.Marshal(m.name) // A string always encodes.
		value, err := json.Marshal(m.value)
		if err != nil {
			return nil, err
		}
		members = append(members, slices.Concat(name, []byte(":"), value))
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}

// each converts a slice. The result is never nil, so JSON shows an empty one as [].
func each[T, U any](all []T, convert func(T) U) []U {
	converted := make([]U, len(all))
	for i, item := range all {
		converted[i] = convert(item)
	}
	return converted
}

func orEmpty(texts []string) []string { return append([]string{}, texts...) }

func numbers(values ...float64) []number {
	return each(values, func(v float64) number { return number(v) })
}
