package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// checkout is the project's root, which tests still need after they have changed folder.
var checkout, _ = filepath.Abs("../../..")

func caseFile(name string) string { return filepath.Join(checkout, "testdata/cases", name+".toml") }

// pinion runs a command line, which must exit with the given status.
func pinion(t *testing.T, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if got := Execute(t.Context(), args, &out, &errs); got != status {
		t.Fatalf("pinion %q exits %d, want %d:\n%s%s", args, got, status, &out, &errs)
	}
	return out.String(), errs.String()
}

func pinionJSON[T any](t *testing.T, status int, args ...string) (document T) {
	t.Helper()
	out, _ := pinion(t, status, append(args, "--json")...)
	if err := json.Unmarshal([]byte(out), &document); err != nil {
		t.Fatalf("%v in\n%s", err, out)
	}
	return document
}

func squeezed(text string) string { return strings.Join(strings.Fields(text), " ") }

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(squeezed(text), part) {
			t.Errorf("no %q in\n%s", part, text)
		}
	}
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

func readText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func putText(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func parseCSV(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func cellValue(cell string) float64 {
	if value, err := strconv.ParseFloat(cell, 64); err == nil {
		return value
	}
	return math.NaN()
}

func TestReferenceCasesBehaveAsTheirHeadersState(t *testing.T) {
	var paths []string
	for _, folder := range []string{"smooth", "friction", "refused"} {
		found, _ := filepath.Glob(caseFile(folder + "/*"))
		paths = append(paths, found...)
	}
	if len(paths) < 21 {
		t.Fatalf("found only %d cases", len(paths))
	}
	header := regexp.MustCompile(`(?m)^# exit: (\d+)\s+# says: (.*)$`)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			if match := header.FindStringSubmatch(readText(t, path)); match != nil {
				var says []string
				if err := json.Unmarshal([]byte(match[2]), &says); err != nil {
					t.Fatal(err)
				}
				_, stderr := pinion(t, int(cellValue(match[1])), "run", path)
				wantText(t, stderr, says...)
				return
			}
			out, _ := pinion(t, 0, "run", path)
			wantText(t, out, "Checks ok")
		})
	}
}

type runDocument struct {
	Measures map[string]*float64
	Checks   map[string]bool
	Warnings []string
	Events   []struct {
		Time       float64
		Part, Kind string
	}
	Stats   map[string]float64
	Stopped *struct{ Time float64 }
}

func TestRunJSON(t *testing.T) {
	run := pinionJSON[runDocument](t, 0, "run", caseFile("friction/skid-to-roll"))
	wantNear(t, "speed", *run.Measures["speed"], 2, 1e-8)
	wantNear(t, "the event's time", run.Events[0].Time, 0.50968399592, 1e-7)
	if !run.Checks["speed_ok"] || run.Warnings == nil || run.Events[0].Part != "touch" || run.Stopped != nil ||
		run.Stats["freedoms"] < 3 || run.Stats["steps"] < 2 || run.Stats["solve_seconds"] <= 0 {
		t.Errorf("got %+v", run)
	}
	run = pinionJSON[runDocument](t, 1, "run", caseFile("friction/skid-to-roll"), "--duration", "0.1 s", "--tolerance", "1e-6")
	if value, listed := run.Measures["rolls_at"]; !listed || value != nil || run.Checks["rolls_at_ok"] {
		t.Errorf("before it rolls: %+v", run)
	}
	run = pinionJSON[runDocument](t, 3, "run", "dvdm", "--set", "R3=0.55")
	if run.Stopped == nil || run.Stopped.Time <= 0 || run.Measures["recoil"] != nil {
		t.Errorf("after a jam: %+v", run)
	}
}

func TestRunCSV(t *testing.T) {
	out, summary := pinion(t, 0, "run", caseFile("smooth/rotor-two-bearings"), "--csv", "-", "--sample", "5 ms",
		"--channels", "shaft.position,-max(0, shaking.fx),motor.*")
	wantText(t, summary, "shaft.front 148.04 N")
	rows := parseCSV(t, out)
	if want := []string{"t [s]", "shaft.position [rad]", "'-max(0, shaking.fx) [N]", "motor.effort [N*m]", "motor.power [W]"}; !slices.Equal(rows[0], want) || len(rows) != 6 {
		t.Fatalf("got %q", rows)
	}
	wantNear(t, "the angle at 5 ms", cellValue(rows[2][1]), math.Pi/2, 1e-9)
	wantNear(t, "the last force", cellValue(rows[5][2]), -98.696044011, 1e-6)
}

func TestLockUpKeepsItsOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	out, _ := pinion(t, 3, "run", caseFile("refused/locks-up"), "--csv", "out.csv")
	wantText(t, out, "STOPPED at 169.98 ms", "main unbounded", "out.csv holds the run up to where it stopped")
	if rows := parseCSV(t, readText(t, "out.csv")); rows[len(rows)-1][0] != "0.169" {
		t.Errorf("the last row is at %s", rows[len(rows)-1][0])
	}
	kept := readText(t, "out.csv")
	pinion(t, 3, "run", caseFile("refused/short-coupler"), "--csv", "out.csv")
	if files, _ := os.ReadDir("."); len(files) != 1 || readText(t, "out.csv") != kept {
		t.Errorf("a run that never started left %v, or changed the file", files)
	}
}

func TestWrongInputIsExplained(t *testing.T) {
	t.Chdir(t.TempDir())
	pinion(t, 0, "new", "dvdm")
	cases := map[string]string{
		`run`:                                                 "needs a scene",
		`run dvdm --set speed=300 rpm`:                        "put quotes",
		`run dvdm --set R3`:                                   "name=value",
		`run dvdm --set R33=1`:                                `did you mean "R3"`,
		`run dvdm --duration "2 mm"`:                          "2 mm",
		`run dvdm --duration -1`:                              "greater than 0",
		`run dvdm --tolerance 5`:                              "out of range",
		`run dvdm --jsn`:                                      "pinion run --help",
		`run dvdm --csv - --json`:                             "only one thing",
		`run dvdm --csv a.csv --channels shaft.positon`:       "shaft.position",
		`run dvdm --channels shaft.position`:                  "add --csv",
		`run dvdm --csv a.csv --sample "1e-12 s"`:             "limit",
		`run dvdm --csv no/a.csv`:                             "folder does not exist",
		`run dvdm.toml --csv dvdm.toml`:                       "would overwrite",
		`new dvdm`:                                            "exists already",
		`new mine --from dvmd`:                                "one of:",
		`loads dvdm --from "1 s"`:                             "no part of the run",
		`loads dvdm --chart a.jpg`:                            ".svg or .png",
		`balance dvdm --on carrier`:                           "needs one --radius",
		`balance dvdm --radius "5 mm"`:                        "add --on",
		`balance dvdm --on carier --radius "5 mm"`:            "weights can go on: carrier",
		`balance dvdm --on carrier --radius 1 --plane 0,1,2`:  "one plane or in two",
		`balance dvdm --about carier`:                         "no point or body is named",
		`balance dvdm --least bearings`:                       "add --on",
		`balance dvdm --balance-shafts 2`:                     "needs one --radius",
		`balance dvdm --balance-shafts 0`:                     "an order above 0",
		`balance dvdm --balance-shafts 99 --radius 1`:         "up to 24",
		`balance dvdm --on carrier --radius 1 --least x`:      "choose shaking",
		`balance dvdm --on carrier --radius 1 --at speed`:     "and its values",
		`balance dvdm --on carrier --radius 1 --point x`:      "no point or body",
		`balance whirl --on shaft --radius 1 --plane 2`:       "off the beam",
		`balance dvdm --shaft x`:                              "choose from: shaft",
		`sweep dvdm`:                                          "the scene has: R3",
		`sweep dvdm --vary R3=0.4:0.5`:                        "first:last:count",
		`sweep dvdm --vary "R2=90,110 mm"`:                    "give each its own",
		`sweep dvdm --vary speed=300,600`:                     "rpm",
		`sweep dvdm --vary R3=0.4 --vary R3=0.3`:              "twice",
		`sweep dvdm --vary R3=0.4 --shard 0/2`:                "from 1 to n",
		`sweep dvdm --vary R3=0:1:99999 --vary R4=0:1:99999`:  "limit",
		`sweep dvdm --vary R3=0.4 --minimize recoyl`:          "recoil",
		`solve dvdm --vary R3`:                                "--until",
		`solve dvdm --vary R3 --until recoil`:                 "not an equation",
		`solve dvdm --vary R3 --vary R4 --until "recoil = 0"`: "one equation",
		`fit dvdm --vary R3`:                                  "--data",
	}
	if runtime.GOOS == "linux" {
		cases["run dvdm --csv /dev/full"] = "the disk is full"
	}
	for line, want := range cases {
		_, stderr := pinion(t, 2, shellWords(line)...)
		wantText(t, stderr, want)
	}
	if files, _ := os.ReadDir("."); len(files) != 1 {
		t.Errorf("the refusals left %v", files)
	}
}

func TestCheck(t *testing.T) {
	t.Chdir(t.TempDir())
	putText(t, "a.toml", "title = \"a\\u001b[2Jb\"\n"+readText(t, caseFile("smooth/crank-rocker"))+"\n[params]\nspare = 1\n[body.stray]\nmass = 1\ninertia = 1\n")
	out, _ := pinion(t, 0, "check", "a.toml")
	// The angle is acos((4² + 2.5² - 3²) / (2 × 4 × 2.5)).
	wantText(t, out, "a [2Jb", "4 bodies, 4 joints, 1 loop", "crank, coupler, rocker crank-rocker 48.509 deg", "all 8.5 kg",
		"the body stray is loose", "spare", ".radial")
	_, stderr := pinion(t, 3, "check", caseFile("refused/short-coupler"))
	wantText(t, stderr, "short-coupler.toml:", "gap")
}

func TestSmallCommands(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, want := range map[string]string{
		"list": "dvdm DVDM", "--version": "pinion ", "schema": `"$schema"`, "completion bash": "__start_pinion", "new mine": "a copy of four-bar",
		"help run": "Examples:", "__complete run dv": "dvdm", "__complete run dvdm --set R": "R3=",
	} {
		out, _ := pinion(t, 0, shellWords(line)...)
		wantText(t, out, want)
	}
	pinion(t, 0, "run", "mine.toml")
}

func TestLoadsAndBalanceJSON(t *testing.T) {
	loads := pinionJSON[struct {
		Bearings []struct {
			Radial struct{ Peak *float64 }
			Doubts []string
		}
	}](t, 0, "loads", caseFile("friction/arm-on-stop"))
	if b := loads.Bearings[0]; b.Radial.Peak != nil || !slices.Equal(b.Doubts, []string{"impact"}) {
		t.Errorf("a struck hinge gives %+v", b)
	}
	balance := pinionJSON[struct {
		Weights []struct {
			Body               string
			Plane, Mass, Angle float64
		}
	}](t, 0, "balance", caseFile("smooth/rotor-two-bearings"), "--on", "rotor", "--radius", "50 mm", "--plane", "0", "--plane", "200 mm")
	second := balance.Weights[1]
	wantNear(t, "plane", second.Plane, 0.2, 0)
	wantNear(t, "mass", second.Mass, 0.03, 1e-9)
	wantNear(t, "angle", second.Angle, math.Pi, 1e-9)
}

func TestSolveCommand(t *testing.T) {
	solved := pinionJSON[struct{ Params, Measures map[string]float64 }](t, 0, "solve", "dvdm", "--vary", "R3=0.4:0.49", "--until", "min_speed_ratio = 0")
	wantNear(t, "R3", solved.Params["R3"], 0.473581, 5e-7)
	wantNear(t, "the measure", solved.Measures["min_speed_ratio"], 0, 1e-8)
	_, stderr := pinion(t, 1, "solve", "four-bar", "--vary", "crank_length", "--until", "swing = 200 deg")
	wantText(t, stderr, "do not cross")
}

func TestFitReadsLogsAsLoggersWriteThem(t *testing.T) {
	t.Chdir(t.TempDir())
	scene := filepath.Join(checkout, "testdata/fit/dynamometer.toml")
	// With mu = 0.2 the flywheel gains 100 rad/s each second.
	putText(t, "log.csv", "Run 7\n\nZeit;Drehzahl;Notiz\nms;rad/s;\n1500;200,0;warm\n0;50,0;\n500;;\n1000;150,0;\n")
	fit := pinionJSON[struct {
		Params   map[string]float64
		Warnings []string
	}](t, 0, "fit", scene, "--data", "log.csv", "--vary", "mu=0.1:0.4", "--column", "zeit=t", "--column", "Drehzahl=shaft.velocity", "--chart", "fit.svg")
	wantNear(t, "mu", fit.Params["mu"], 0.2, 1e-6)
	wantText(t, strings.Join(fit.Warnings, " ")+readText(t, "fit.svg"), `"Notiz" is left out`, ">measured<")

	putText(t, "table.csv", "Clamp (kN),Top speed (rad/s)\n0.1,250\n0.2,200\n")
	out, _ := pinion(t, 0, "fit", scene, "--data", "table.csv", "--vary", "mu=0.1:0.4")
	wantText(t, out, "mu 0.2 ±")

	for text, want := range map[string]string{
		"t [s],shaft.velocity\n1,2\n":               "bad.csv:1: column \"shaft.velocity\": it is not clear what it counts",
		"t [s],shaft.velocity [Hz]\n1,2\n":          "not clear what it counts",
		"t [s],shaft.velocity [mm]\n1,2\n":          "it is in mm",
		"t [s],shaft.velocity [rpm]\n-1,2\n":        "bad.csv:2: the time is missing or negative",
		"t [s],shaft.velocity [rpm]\n1.7e9,2\n":     "clock",
		"t [s],speed [rpm]\n1,2\n":                  "no column is named as a channel",
		"clamp [N],top_speed [rpm]\n1,2\n,3\n":      "bad.csv:3: the row gives no clamp",
		"mu,top_speed [rpm]\n0.1,2\n":               "both set by the data and varied",
		"t [s],shaft.velocity [rpm]\n1,2\n2,n.b.\n": "bad.csv:3:",
	} {
		putText(t, "bad.csv", text)
		_, stderr := pinion(t, 2, "fit", scene, "--data", "bad.csv", "--vary", "mu=0.1:0.4")
		wantText(t, stderr, want)
	}
}
