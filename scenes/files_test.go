package scenes

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

func TestScenesAsPeopleSaveThem(t *testing.T) {
	const clean = `[params]
angle = "90 deg"
[body.crank]
inertia = "2 kg*m^2"
mass = "3 kg"
com = ["0.005 m", "2e-5 m"]
[revolute.pin]
between = ["ground", "crank"]
start = { position = "angle", velocity = "60 rpm" }
[load.motor]
joint = "pin"
torque = "4 N*m * (1 + sin(pin.position))"
`
	typed := strings.NewReplacer(
		"angle", "ângulo", "crank", "pièce", "pin", "articulação", "90 deg", "90°", "kg*m^2", "kg m²", "0.005 m", "5mm", "2e-5 m", "20 µm",
		"rpm", "RPM", "N*m", "N·m", " = ", "\u00a0=\t", "\n", "\r\n",
	).Replace(clean)
	want := runTo(t, build(t, clean), 1).read("pin.fx")
	saved := map[string]string{"decomposed": norm.NFD.String(typed)}
	for name, encoding := range map[string]encoding.Encoding{
		"UTF-8 with a mark": unicode.UTF8BOM, "UTF-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "Windows-1252": charmap.Windows1252,
	} {
		saved[name], _ = encoding.NewEncoder().String(typed)
	}
	for name, text := range saved {
		t.Run(name, func(t *testing.T) { runTo(t, buildFiles(t, "cena ç.toml", text), 1).want("articulação.fx", want) })
	}
}

func TestTablesFromFiles(t *testing.T) {
	scene := func(keys string) string {
		return wheel + "[table.engine]\nfile = 'data\\engine.csv'\n" + keys + "\n[params]\ntorque = \"engine(2500 rpm) + 0 N*m\""
	}
	for csv, keys := range map[string]string{
		"speed [rpm],torque [N*m]\n2000,18\n3000,19\n":                                "",
		"Dyno run\n\nSpeed;Note;Torque\nrpm;;Nm\n3000;a;19,0\n2500;b;\n2000;c;18,0\n": `columns = ["speed", 3]`,
		"2000\t18\n3000\t19\n":                 `units = ["rpm", "N*m"]`,
		"n (1/min),M (Nm)\n2000,18\n3000,19\n": `units = ["rpm", "N*m"]`,
	} {
		if got := buildFiles(t, "s.toml", scene(keys), "data/engine.csv", csv).Params[0].Value; math.Abs(got-18.5) > 1e-12 {
			t.Errorf("%q gives %v", csv, got)
		}
	}
	for _, c := range [][3]string{
		{"speed,torque\n2000,18\n3000,19\n", "", "units ="},
		{"n (1/min),M (Nm)\n2000,18\n3000,19\n", "", "cycles"},
		{"speed [rad/s],torque [N*m]\n2000,18\n3000,19\n", `units = ["rpm", "N*m"]`, "engine.csv:1"},
		{"speed [Hz],torque [N*m]\n2000,18\n3000,19\n", `units = ["rad/s", "N*m"]`, "engine.csv:1"},
		{"a,b,c\n1,2,3\n4,5,6\n", "", "3 columns"},
		{"speed [rpm],torque [N*m]\n2000,18\n3000,high\n4000,17\n", "", "engine.csv:3"},
	} {
		_, err := tryFiles(t, "s.toml", scene(c[1]), "data/engine.csv", c[0])
		wantOneError(t, err, c[2])
	}
}

func TestOutlinesFromDrawings(t *testing.T) {
	circle := func(x, radius int) string { return fmt.Sprintf("0\nCIRCLE\n8\n0\n10\n%d\n20\n0\n40\n%d\n", x, radius) }
	drawing := "0\nSECTION\n2\nENTITIES\n" + circle(0, 2000) + circle(300, 1000) + "0\nENDSEC\n0\nEOF\n"
	const body = "[body.b]\ndensity = 1\nshapes.s = { type = \"plate\", file = \"b.dxf\", thickness = 1%s }"
	mass := bodyNamed(t, buildFiles(t, "s.toml", fmt.Sprintf(body, `, unit = "mm"`), "b.dxf", drawing), "b").Mass
	wantVector(t, "mass and centre", r3.Vec{X: mass.Mass, Y: mass.Centre.X}, r3.Vec{X: 3 * math.Pi, Y: -0.1})
	_, err := tryFiles(t, "s.toml", fmt.Sprintf(body, ""), "b.dxf", drawing)
	wantOneError(t, err, "s.toml:3:", "b.dxf", "unit")
}

func TestOpenPointsAtWhatWasMeant(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("mine.toml", []byte(wheel), 0o600); err != nil {
		t.Fatal(err)
	}
	for name, says := range map[string]string{"mine": `"mine.toml"?`, "dvdm.toml": `"dvdm"?`, "dvmd": `"dvdm"?`, "nothing-like-it": "pinion list", ".": "folder"} {
		_, err := Open(name)
		wantOneError(t, err, says)
	}
}

func TestBuildsAtOnceAreAlike(t *testing.T) {
	source, err := Open("kopelrot")
	if err != nil {
		t.Fatal(err)
	}
	var built [4]*Scene
	var group sync.WaitGroup
	for i := range built {
		group.Go(func() { built[i], _ = source.Build() })
	}
	group.Wait()
	for _, scene := range built {
		if scene == nil || !reflect.DeepEqual(scene.Model.Bodies(), built[0].Model.Bodies()) || !reflect.DeepEqual(scene.Model.Joints(), built[0].Model.Joints()) {
			t.Fatal("the builds differ")
		}
	}
}

var locatedLine = regexp.MustCompile(`^[^:]+(:\d+)?: \S`)

// FuzzBuild holds that any text is either built or refused with its place, and never with a placeholder for a message.
func FuzzBuild(f *testing.F) {
	for _, text := range append([]string{pendulum, tunable}, mistakes...) {
		f.Add(text)
	}
	for _, scene := range Builtins() {
		f.Add(scene.Text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		// The scene may name other files, which must stay within an empty folder.
		if outside.MatchString(text) {
			t.Skip()
		}
		if complaint := misbehaviour(text); complaint != "" {
			t.Fatal(complaint)
		}
	})
}

func misbehaviour(text string) string {
	source, err := Parse(filepath.Join("no such folder", "test.toml"), []byte(text))
	if err == nil {
		_, err = source.Build()
	}
	if err == nil {
		return ""
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		if !locatedLine.MatchString(line) || strings.Contains(line, errReported.Error()) || strings.Contains(line, "%!") && !strings.Contains(text, "%") {
			return "unfit message: " + line
		}
	}
	return ""
}

var token = regexp.MustCompile(`"[^"\n]*"|\[[^\[\]\n]*,[^\[\]\n]*\]|\{[^{}\n]*\}|[\w-]+`)

// Swapping whole words, values and lines keeps the TOML sound, and so reaches deeper than random bytes do.
func TestEditedScenesAreBuiltOrRefused(t *testing.T) {
	everyKind, err := os.ReadFile(filepath.Join("testdata", "every-kind.toml"))
	if err != nil {
		t.Fatal(err)
	}
	texts := []string{string(everyKind), pendulum, tunable}
	for _, name := range []string{"dvdm", "kopelrot", "clutch", "clutch-car", "cvt-lumped"} {
		text, _ := builtinText(name)
		texts = append(texts, regexp.MustCompile(`(?m)#.*$`).ReplaceAllString(text, ""))
	}
	odd := []string{"0", "-1", "1e300", "1e-300", "inf", "true", `""`, "[]", "{}", "[0, 0]", `"ground"`, `"previous.x"`, `"t"`, "repeat", "include", "on"}
	lines := strings.Split(strings.Join(slices.Concat(texts, mistakes), "\n"), "\n")
	testtool.Property(t, func(r *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0))
		text := texts[random.IntN(len(texts))]
		for range 1 + random.IntN(3) {
			spans := token.FindAllStringIndex(text, -1)
			at, from := spans[random.IntN(len(spans))], spans[random.IntN(len(spans))]
			start := strings.LastIndexByte(text[:at[0]], '\n') + 1
			text = []string{
				text[:at[0]] + text[from[0]:from[1]] + text[at[1]:],
				text[:at[0]] + odd[random.IntN(len(odd))] + text[at[1]:],
				text[:start] + lines[random.IntN(len(lines))] + "\n" + text[start:],
				text[:start] + "#" + text[start:],
			}[random.IntN(4)]
		}
		if complaint := misbehaviour(text); complaint != "" {
			r.Fatalf("%s\nin:\n%s", complaint, text)
		}
	})
}

// outside matches what could start a path from the root or climb out of a folder.
var outside = regexp.MustCompile(`["']\s*/|\.\.[/"']|\\|\x00`)

func chain(links int) string {
	var text strings.Builder
	for i := range links {
		before := fmt.Sprintf("link%d.tip", i-1)
		if i == 0 {
			before = "ground"
		}
		fmt.Fprintf(&text, "[body.link%d]\npoints = { tip = [\"100 mm\", 0] }\nmass = \"%d g\"\ncom = [0.05, 0]\ninertia = 1e-4\n", i, 100+i)
		fmt.Fprintf(&text, "[revolute.pin%d]\nbetween = [%q, \"link%d\"]\nstart = { position = \"1 deg\" }\n", i, before, i)
	}
	return text.String()
}

func BenchmarkLoad(b *testing.B) {
	for _, links := range []int{100, 1000, 10000} {
		text := chain(links)
		b.Run(fmt.Sprint(links), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				build(b, text)
			}
		})
	}
}
