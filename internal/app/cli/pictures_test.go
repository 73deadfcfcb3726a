package cli

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/gif"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

const markup = `<script>alert(1)</script></title></li><img src=x onerror=alert(2)> & ]]>`

// markedUpScene has 2 kg turning at 10 rad/s on 100 mm, which loads its bearing with 20 N.
const markedUpScene = `title = '` + markup + `'
[params]
speed = { value = "10 rad/s", about = '` + markup + `' }
[run]
duration = "0.7 s"
[body.crank]
mass = "2 kg"
com = ["100 mm", 0]
[revolute.main]
between = ["ground", "crank"]
[drive.motor]
joint = "main"
velocity = "speed"
[measure]
load = "max(main.radial)"
[check]
light = "load < 30 N"
`

func writeMarkedUpScene(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "rotor.toml")
	if err := os.WriteFile(path, []byte(markedUpScene), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// drawn runs a command that must end with the given status, and returns its two outputs.
func drawn(t *testing.T, status int, args ...string) (stdout *bytes.Buffer, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if got := Execute(t.Context(), args, &out, &errs); got != status {
		t.Fatalf("%q ended with %d, want %d: %s", args, got, status, &errs)
	}
	return &out, errs.String()
}

func svgTexts(t *testing.T, svg io.Reader) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(svg); ; {
		switch token, err := decoder.Token(); token := token.(type) {
		case xml.CharData:
			texts = append(texts, string(token))
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "g", "clipPath", "rect", "path", "text"}, token.Name.Local) {
				t.Errorf("the picture has an element %s", token.Name.Local)
			}
		case nil:
			if !errors.Is(err, io.EOF) {
				t.Fatal(err)
			}
			return texts
		}
	}
}

func TestRenderFormats(t *testing.T) {
	render := func(args ...string) *bytes.Buffer {
		out, _ := drawn(t, statusDone, append([]string{"render", writeMarkedUpScene(t), "-o", "-", "--size", "800x300"}, args...)...)
		return out
	}
	if size, err := png.DecodeConfig(render("--format", "png", "--scale", "1.5")); err != nil || size.Width != 1200 || size.Height != 450 {
		t.Errorf("the PNG is %v: %v", size, err)
	}
	movie, err := gif.DecodeAll(render("--format", "gif", "--from", "0.1 s", "--to", "0.2 s", "--frames", "7", "--fps", "25"))
	if err != nil || !slices.Equal(movie.Delay, slices.Repeat([]int{4}, 7)) {
		t.Errorf("the GIF has the delays %v: %v", movie.Delay, err)
	}
	texts := svgTexts(t, render("--format", "svg", "--at", "0.25 s", "--view", "top,iso", "--overlays", "forces,values,names", "--plot", "energy.kinetic"))
	for _, want := range []string{markup, "Top", "Three-quarter", "main 20 N", "energy.kinetic", "1 J", "t = 250.0 ms"} {
		if !slices.Contains(texts, want) {
			t.Errorf("the SVG lacks the text %q", want)
		}
	}
	if texts = svgTexts(t, render("--format", "svg", "--overlays", "none", "--plot", "none")); slices.Contains(texts, "20 N") {
		t.Error("with no overlays and no plots the force is still shown")
	}
}

func TestRenderStatesTheMagnificationThatIsAsked(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bar.toml")
	const bar = "run.duration = 1e-3\nview.magnify = 7\nbeam.bar = { material = \"steel\", segments = 2, sections = [{ length = 1, diameter = 0.1 }] }"
	if err := os.WriteFile(path, []byte(bar), 0o600); err != nil {
		t.Fatal(err)
	}
	for flag, want := range map[string]string{"--scale=1": "Deflections × 7", "--magnify=30": "Deflections × 30"} {
		if out, _ := drawn(t, statusDone, "render", path, "-o", "-", "--format", "svg", flag); !slices.Contains(svgTexts(t, out), want) {
			t.Errorf("with %s the SVG lacks the text %q", flag, want)
		}
	}
}

func TestRenderRefusals(t *testing.T) {
	scene, folder := writeMarkedUpScene(t), t.TempDir()
	for flags, want := range map[string]string{
		"x.jpg":                      ".gif, .png or .svg",
		"x.png --size big":           "960x540",
		"x.png --size 20x20":         "too small",
		"x.png --size 9000x9000":     "limit",
		"x.png --scale -1":           "0.25",
		"x.png --view fornt":         "section:main",
		"x.png --view top,top,top":   "one view or two",
		"x.png --overlays force":     "forces",
		"x.png --plot main.radail":   "main.radial",
		"x.png --at 9s":              "outside the run",
		"x.png --magnify -2":         "above 0",
		"x.png --frames 3":           "--at",
		"x.gif --at 0.1s":            "--from",
		"x.gif --from 0.5s --to .2s": "nothing to show",
		"x.gif --fps 500":            "0.1 to 50",
		"x.gif --frames 100000000":   "fewer",
	} {
		args := strings.Fields(flags)
		args[0] = filepath.Join(folder, args[0])
		if _, message := drawn(t, statusBadInput, append([]string{"render", scene, "-o"}, args...)...); !strings.Contains(message, want) {
			t.Errorf("%s: %q does not mention %q", flags, message, want)
		}
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("refusals left %v behind", left)
	}
}

func TestAMechanismThatFailsIsStillDrawnAndReported(t *testing.T) {
	for scene, want := range map[string]string{"locks-up": "locks up", "short-coupler": "cannot close"} {
		path := filepath.Join("..", "..", "..", "testdata", "cases", "refused", scene+".toml")
		svg, _ := drawn(t, statusCannotGoOn, "render", path, "--format", "svg", "-o", "-")
		page, _ := drawn(t, statusCannotGoOn, "report", path, "-o", "-")
		if !strings.Contains(strings.Join(svgTexts(t, svg), ""), want) || !strings.Contains(page.String(), want) {
			t.Errorf("the picture or the report of %s does not say %q", scene, want)
		}
	}
}

func TestTheReportInABrowser(t *testing.T) {
	folder := t.TempDir()
	tab := testtool.OpenTab(t, folder)
	drawn(t, statusCheckFailed, "report", writeMarkedUpScene(t), "--set", "speed=20 rad/s", "-o", filepath.Join(folder, "report.html"))
	tab.Visit("report.html")
	if title, heading := tab.MustEval(`() => document.title`).Str(), tab.MustElement("h1").MustText(); title != markup || heading != markup {
		t.Errorf("the title became %q and %q", title, heading)
	}
	text := tab.MustElement("body").MustText()
	for _, want := range []string{"Parameters", "20 rad/s", "FAILED", "80 N", "Plots", "Radial loads", "Balance", "Peaks by order", "[drive.motor]"} {
		if !strings.Contains(text, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	// The movie, the still, two plots, one polar diagram and the path of the centre of mass.
	const summary = `() => [document.scripts.length, document.images.length, [...document.images].filter(i => i.naturalWidth > 0).length].join()`
	if got := tab.MustEval(summary).Str(); got != "0,6,6" {
		t.Errorf("scripts, images and images that load: %s", got)
	}
}

func TestViewSaysWhatIsMissing(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("DISPLAY", ":0") // never opened, as there is no program to open it
	if _, message := drawn(t, statusBadInput, "view", "dvdm"); !strings.Contains(message, "go install") {
		t.Errorf("with no pinion-view: %s", message)
	}
	if runtime.GOOS == "linux" {
		t.Setenv("DISPLAY", "")
		if _, message := drawn(t, statusBadInput, "view", "dvdm"); !strings.Contains(message, "no display") || !strings.Contains(message, "pinion report") {
			t.Errorf("with no display: %s", message)
		}
	}
}
