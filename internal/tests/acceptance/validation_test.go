package acceptance

import (
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/scenes"
)

var update = flag.Bool("update", false, "measure the tables of docs/validation.md again")

const (
	// roundOff is the least error that the tables claim, as a share of what a check allows.
	// Below it the figure changes with the processor.
	roundOff = 1e-3
	// leeway is how far an error may move from the listed one before the page counts as stale.
	leeway = 3.0
)

func pagePath(name string) string { return filepath.Join("..", "..", "..", "docs", name) }

func readPage(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(pagePath(name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// A comparison is a check of the form near(got, want, allowed), in SI.
type comparison struct {
	name, unit           string
	want, error, allowed float64
}

func (c comparison) listedError() float64 { return max(c.error, roundOff*c.allowed) }

// nearArguments returns the three arguments of a check that is one call of near, or else nil.
func nearArguments(check string) (arguments []string) {
	inner, isNear := strings.CutPrefix(check, "near(")
	depth, from := 0, 0
	for i := 0; isNear && i < len(inner); i++ {
		switch c := inner[i]; {
		case c == '(':
			depth++
		case c == ')' && depth > 0:
			depth--
		case c == ',' && depth == 0:
			arguments, from = append(arguments, inner[from:i]), i+1
		case c == ')' && i == len(inner)-1:
			return append(arguments, inner[from:i])
		case c == ')':
			return nil
		}
	}
	return nil
}

// compare runs a scene, whose checks must hold, and returns those that compare with a reference.
func compare(t *testing.T, scene *scenes.Scene) (all []comparison) {
	t.Helper()
	first := len(scene.Measures)
	for _, check := range scene.Checks {
		arguments := nearArguments(check.Text)
		for _, argument := range arguments {
			measure, err := scene.AddMeasure(check.Name, argument)
			if err != nil {
				t.Fatal(err)
			}
			scene.Measures = append(scene.Measures, measure)
		}
	}
	values := run(t, scene).Measures
	for i := first; i < len(values); i += 3 {
		got, want, allowed := values[i].Value, values[i+1].Value, values[i+2].Value
		all = append(all, comparison{scene.Measures[i].Name, scene.Measures[i].Unit, want, math.Abs(got - want), allowed})
	}
	if len(all) == 0 {
		t.Fatalf("%s compares nothing with a reference", scene.Name)
	}
	return all
}

var referenceComment = regexp.MustCompile(`\A(?:#.*\n)*?#.*Reference: (.*\n(?:#.*\n)*)`)

// referenceOf returns what the opening comment of a scene gives as its reference.
func referenceOf(t *testing.T, scene *scenes.Scene) string {
	t.Helper()
	match := referenceComment.FindStringSubmatch(strings.ReplaceAll(scene.Text, "\r\n", "\n"))
	if match == nil {
		t.Fatalf(`%s does not open with a comment that says "Reference: ..."`, scene.Name)
	}
	text := strings.TrimSuffix(strings.Join(strings.Fields(strings.ReplaceAll(match[1], "#", "")), " "), ".")
	return strings.NewReplacer(" * ", "·", "*", "·").Replace(text)
}

// errorCell writes an error, keeping the figure that is listed while it is still about right.
func errorCell(c comparison, listed string) string {
	figure, _ := strconv.ParseFloat(strings.TrimPrefix(listed, "< "), 64)
	switch {
	case !*update && figure < leeway*c.listedError() && c.listedError() < leeway*figure:
		return listed
	case c.error < c.listedError():
		return fmt.Sprintf("< %.0e", c.listedError())
	}
	return fmt.Sprintf("%.0e", c.error)
}

// rowFor writes a scene's row, for the check that uses most of its allowance. The check that is
// listed stays as long as it comes near to that one.
func rowFor(t *testing.T, label string, scene *scenes.Scene, table string) string {
	t.Helper()
	all := compare(t, scene)
	used := func(c comparison) float64 { return c.listedError() / c.allowed }
	worst, listedError := all[0], ""
	for _, c := range all {
		if used(c) > 1.001*used(worst) {
			worst = c
		}
	}
	if _, row, found := strings.Cut(table, "| `"+label+"` | "); found && !*update {
		cells := strings.Split(row, " | ")
		i := slices.IndexFunc(all, func(c comparison) bool { return "`"+c.name+"`" == cells[2] })
		if i >= 0 && leeway*used(all[i]) > used(worst) {
			worst, listedError = all[i], cells[4]
		}
	}
	return fmt.Sprintf("| `%s` | %s | %d | `%s` | %s | %s | %.2g |\n", label, referenceOf(t, scene), len(scene.Checks), worst.name,
		strings.TrimSpace(fmt.Sprintf("%.6g %s", worst.want, strings.ReplaceAll(worst.unit, "*", "·"))), errorCell(worst, listedError), worst.allowed)
}

func scenesOf(t *testing.T, group string) []string {
	t.Helper()
	if group == "gallery" {
		return gallery
	}
	paths, _ := filepath.Glob(filepath.Join("..", "..", "..", "testdata", "cases", group, "*.toml"))
	if len(paths) == 0 {
		t.Fatalf("there are no scenes in %s", group)
	}
	return paths
}

func TestValidationPageHasEveryCaseAndItsError(t *testing.T) {
	page := readPage(t, "validation.md")
	for _, group := range []string{"smooth", "friction", "textbook", "elastic", "gallery"} {
		opening := "<!-- cases: " + group + " -->\n"
		before, rest, _ := strings.Cut(page, opening)
		listed, after, found := strings.Cut(rest, "<!-- end -->")
		if !found {
			t.Fatalf("docs/validation.md has no table for %s", group)
		}
		table := "| Scene | Reference | Checks | Closest check | Value | Error | Allowed |\n|---|---|---|---|---|---|---|\n"
		for _, name := range scenesOf(t, group) {
			label := strings.TrimSuffix(filepath.Base(name), ".toml")
			t.Run(label, func(t *testing.T) { table += rowFor(t, label, build(t, name), listed) })
		}
		if table += "\n"; table != listed && !*update && !t.Failed() {
			t.Errorf("docs/validation.md is stale: run go test ./internal/tests/acceptance -run Validation -update\n%s", differingLines(listed, table))
		}
		page = before + opening + table + "<!-- end -->" + after
	}
	if *update && !t.Failed() {
		if err := os.WriteFile(pagePath("validation.md"), []byte(page), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func differingLines(listed, measured string) (lines string) {
	for line := range strings.Lines(measured) {
		if !strings.Contains(listed, line) {
			lines += line
		}
	}
	return lines
}
