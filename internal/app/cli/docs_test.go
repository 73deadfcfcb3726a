package cli

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var (
	fence     = regexp.MustCompile("(?ms)^```([^\n]*)\n(.*?)^```$")
	sceneName = regexp.MustCompile(`^# (\S+\.toml)(?: \((continued|wrong)\))?\n`)
	shellWord = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|[^\s"'])+`)
	quoted    = regexp.MustCompile(`"([^"]*)"|'([^']*)'`)
	exitNote  = regexp.MustCompile(`\bexits (\d+)`)
	inProject = regexp.MustCompile(`^(testdata|docs|scenes|bench)/`)
)

func shellWords(line string) []string {
	return each(shellWord.FindAllString(line, -1), func(word string) string { return quoted.ReplaceAllString(word, "$1$2") })
}

// TestManual works through each page of the manual in an empty folder, by the kind of each fenced block:
//
//   - toml starting with "# NAME.toml" is a whole scene, which is written and must pass "pinion check". With
//     "(continued)" after the name it is appended, and with "(wrong)" not checked. Other toml must only parse.
//   - "csv NAME" and "dxf NAME" are written to that file.
//   - In sh, each pinion command is run. It must exit 0, or as a comment "# exits 3" says. One marked "# slow" is run
//     only if PINION_SLOW is set.
//   - Each line of a text block straight after must be in the output, where "..." stands for anything.
func TestManual(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(checkout, "docs/*.md"))
	for _, path := range append(pages, filepath.Join(checkout, "README.md")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			page := strings.ReplaceAll(readText(t, path), "\r\n", "\n")
			t.Chdir(t.TempDir())
			output, outputEnd := "", -1
			for _, at := range fence.FindAllStringSubmatchIndex(page, -1) {
				language, name, _ := strings.Cut(page[at[2]:at[3]], " ")
				switch body := page[at[4]:at[5]]; {
				case language == "toml":
					tryScene(t, body)
				case language == "sh":
					var whole bool
					if output, whole = tryCommands(t, body); whole {
						outputEnd = at[1]
					}
				case language == "text" && outputEnd >= 0 && strings.TrimSpace(page[outputEnd:at[0]]) == "":
					wantLines(t, output, body)
				case name != "":
					putText(t, name, body)
				}
			}
		})
	}
}

func tryScene(t *testing.T, text string) {
	t.Helper()
	match := sceneName.FindStringSubmatch(text)
	if match == nil {
		if err := toml.Unmarshal([]byte(text), &map[string]any{}); err != nil {
			t.Errorf("%v in\n%s", err, text)
		}
		return
	}
	if match[2] == "continued" {
		text = readText(t, match[1]) + "\n" + text
	}
	if putText(t, match[1], text); match[2] != "wrong" {
		pinion(t, 0, "check", match[1])
	}
}

// tryCommands returns what a block's commands print, and whether there were some and all of them ran.
func tryCommands(t *testing.T, block string) (output string, whole bool) {
	t.Helper()
	ran, skipped := false, false
	for line := range strings.Lines(strings.ReplaceAll(block, "\\\n", " ")) {
		line, comment, _ := strings.Cut(strings.TrimPrefix(strings.TrimSpace(line), "go run ./cmd/"), " # ")
		args := shellWords(line)
		if len(args) < 2 || args[0] != "pinion" {
			continue
		}
		args, redirect := args[1:], ""
		if i := slices.Index(args, ">"); i >= 0 {
			args, redirect = args[:i], filepath.Base(args[i+1])
		}
		if args = relocated(args); args[0] == "view" || strings.Contains(comment, "slow") && os.Getenv("PINION_SLOW") == "" {
			checkFlags(t, args)
			skipped = skipped || args[0] != "view"
			continue
		}
		status := 0
		if match := exitNote.FindStringSubmatch(comment); match != nil {
			status = int(cellValue(match[1]))
		}
		stdout, stderr := pinion(t, status, args...)
		if ran, output = true, output+stdout+stderr; redirect != "" {
			putText(t, redirect, stdout)
		}
	}
	return output, ran && !skipped
}

// relocated makes a command read the project's files from the checkout, and write only in the present folder.
func relocated(args []string) []string {
	for i, arg := range args {
		if i > 0 && slices.Contains([]string{"-o", "--output", "--csv", "--chart"}, args[i-1]) {
			args[i] = filepath.Base(arg)
		} else if inProject.MatchString(arg) {
			args[i] = filepath.Join(checkout, arg)
		}
	}
	return args
}

func commandTree() *cobra.Command {
	return (&app{stdout: io.Discard, stderr: io.Discard}).rootCommand()
}

// checkFlags makes sure of a command's flags and scene without running it.
func checkFlags(t *testing.T, args []string) {
	t.Helper()
	cmd, rest, err := commandTree().Find(args)
	if err == nil {
		err = cmd.ParseFlags(rest)
	}
	if err != nil {
		t.Fatalf("pinion %q: %v", args, err)
	}
	for _, scene := range cmd.Flags().Args() {
		pinion(t, 0, "check", scene)
	}
}

func wantLines(t *testing.T, output, lines string) {
	t.Helper()
	for line := range strings.Lines(lines) {
		pattern := strings.ReplaceAll(regexp.QuoteMeta(squeezed(line)), `\.\.\.`, ".*")
		if !regexp.MustCompile(pattern).MatchString(squeezed(output)) {
			t.Errorf("no %q in\n%s", strings.TrimSpace(line), output)
			return
		}
	}
}

func TestEveryCommandAndFlagIsInTheManual(t *testing.T) {
	manual := readText(t, filepath.Join(checkout, "docs/commands.md")) + readText(t, filepath.Join(checkout, "docs/viewer.md"))
	for _, cmd := range commandTree().Commands() {
		wantText(t, manual, "pinion "+cmd.Name())
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !strings.Contains(manual, "--"+flag.Name) && (flag.Shorthand == "" || !strings.Contains(manual, "`-"+flag.Shorthand)) {
				t.Errorf("pinion %s --%s is not in the manual", cmd.Name(), flag.Name)
			}
		})
	}
}

func TestHelpExamplesParse(t *testing.T) {
	for _, cmd := range commandTree().Commands() {
		if cmd.Example == "" {
			t.Errorf("%s has no example", cmd.Name())
		}
		for line := range strings.Lines(cmd.Example) {
			var stderr bytes.Buffer
			if Execute(t.Context(), append(shellWords(line)[1:], "--help"), io.Discard, &stderr) != 0 {
				t.Errorf("%s: %s", line, &stderr)
			}
		}
	}
}
