package scenes

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/engine"
)

// Each case marks the line at fault with "#!" and what the message must say, with "|" between its parts.
// Every mistake must be reported once, and nothing else.
var mistakes = []string{
	// Keys and their forms.
	"format = 2 #! newer Pinion\nnonsense = 1",
	"[body.a]\nMass = 1 #! \"mass\"?",
	"[body.a]\nflavour = 1 #! the keys here are|inertia",
	"[run]\ngravity = [0, -9.81] #! top of the file",
	"[body.a]\nmass = [1] #! a list of 1|a number",
	"[body.a]\ncom = [0,1,0,2] #! decimal comma",
	"[body.a]\nmass = 1,5 #! decimal comma",
	"[body.a]\nmass = \"1,5 kg\" #! decimal comma",
	"[body.a]\nmass = -1 #! 0 or more",
	"[body.a]\nmass = inf #! finite",
	"[body.a]\nmass = \"5\" #! plain number|a mass|drop the quotes",
	"[body.a]\ninertia = [1, 1, 1, 1] #! Ixy",
	"[body.a]\ninertia = [1, 1, 1, 5, 0, 0] #! negative",
	"[body.a]\nmaterial = \"steal\" #! \"steel\"?",
	"[body.a]\nmaterial = \"steel\"\ndensity = 1 #! both",
	"[body.a]\ncolour = \"<b>\" #! #rrggbb",
	"[body.energy] #! reserved",
	"[body.\"a.b\"] #! no dots",
	wheel + "[load.axle] #! revolute on line 3\njoint = \"axle\"\ntorque = 1",
	"[body.a]\n[revolute.j] #! between is missing",
	wheel + "[drive] #! [drive.NAME]\njoint = \"axle\"\nvelocity = 0",
	"[run]\ntolerance = 1e-20 #! 1e-13",
	"[run]\nduration = 1e6\nsample = 1e-6 #! limit",

	// A slip is not felt again where its subject is used.
	"[body.a]\npionts = { A = [1, 0] } #! \"points\"?\n[revolute.j]\nbetween = [\"ground\", \"a.A\"]\n[measure]\nx = \"max(a.A.x)\"",
	"[body.a]\n[revolut.j] #! \"revolute\"?\nbetween = [\"ground\", \"a\"]\n[drive.d]\njoint = \"j\"\nvelocity = 0",
	"[body.a]\n[thing.j] #! unknown key\n[drive.d]\njoint = \"j\"\nvelocity = 0\n[measure]\nx = \"max(j.radial + d.effort / 1 m)\"",
	"[body.a]\n[revolute.j]\nbetwen = [\"ground\", \"a\"] #! \"between\"?",
	"[params]\nL = \"3 furlongs\" #! not a unit\nM = \"2 * L\"\n[body.a]\npoints = { A = [\"M\", \"L\"] }",
	"[body.a]\nshapes.s = { type = \"disk\" } #! \"disc\"?\n[contact.c]\nbetween = [\"a.s\", \"a.s\"]\n[measure]\nx = \"max(c.normal)\"",
	"[repeat.r]\ncount = 9\n[repeat.r.body.b]\nmass = \"i * 1 m\" #! a mass is needed\n[measure]\nx = \"final(sum(r, b.x))\"",
	"[repeat.r]\ncount = 2.5 #! whole number\n[repeat.r.body.b]\n[measure]\nx = \"final(r[2].b.x)\"",
	"[include.x]\nscene = \"dvdn\" #! \"dvdm\"?\n[measure]\nv = \"max(x.shaft.radial)\"",

	// Names.
	wheel + "[revolute.j]\nbetween = [\"ground\", \"weel\"] #! \"wheel\"?",
	"[body.a]\npoints = { tip = [1, 0] }\n[revolute.j]\nbetween = [\"ground\", \"a.tpi\"] #! \"tip\"?",
	wheel + "[revolute.j]\nbetween = [\"wheel\", \"wheel\"] #! two different bodies",
	wheel + "[drive.d]\njoint = \"wheel\" #! is a body, not a joint|axle\nvelocity = 0",
	"[body.a]\n[slot.j]\nbetween = [\"ground\", \"a\"]\n[drive.d]\njoint = \"j\" #! \"j.slide\" or \"j.turn\"\nvelocity = 0",
	wheel + "[measure]\nx = \"max(axle.radail)\" #! \"axle.radial\"?",
	wheel + "[measure]\nx = \"max(axle.speed)\" #! \"axle.velocity\"?",
	wheel + "[measure]\nx = \"max(axle)\" #! axle.position",
	wheel + "[measure]\nx = \"maxx(axle.fx)\" #! \"max\"?",
	"[body.left-arm]\n[measure]\nx = \"max(left-arm.x)\" #! hyphen",
	"[params]\nspeed = 1\nx = \"2 * sped\" #! \"speed\"?",
	"[params]\nx = \"2 N * m\" #! no space around",
	"[params]\nt = \"8 mm\" #! t is the time",
	"[params]\na = \"b\"\nb = \"c\"\nc = \"a\" #! a -> b -> c -> a",
	"[signal]\na = \"b + 1\"\nb = \"a\" #! depends on itself",
	"[params]\nv = 1\n[measure]\nv = \"2 * v\"\n[check]\nok = \"v > 0\" #! both a measure and a parameter",
	"[repeat.r]\ncount = 2\n[repeat.r.body.b]\n[measure]\nx = \"final(r[3].b.x)\" #! from 1 to 2\ny = \"final(r.b.x)\" #! r[1].b.x\nz = \"final(b.x)\" #! \"r[1].b\"?",
	"[repeat.r]\ncount = 2\n[repeat.r.body.b]\n[repeat.r.weld.w]\nbetween = [\"previous.b\", \"b\"] #! before|only_if",
	"[body.a]\nonly_if = false\n[weld.w]\nbetween = [\"ground\", \"a\"] #! left out",
	wheel + "[view]\nviews = [\"section:axel\"] #! \"axle\"?\nplots = [\"axle.fq\"] #! no channel\nhide = [\"weel\"] #! \"wheel\"?",

	// Units, and what may vary.
	wheel + "start = { position = 90 } #! \"90 deg\" or \"90 rad\"",
	wheel + "start = { position = \"90\" } #! \"90 deg\"",
	wheel + "start = { velocity = 300 } #! \"300 rpm\" or \"300 rad/s\"",
	wheel + "start = { velocity = \"50 Hz\" } #! cycles|rpm",
	wheel + "[drive.d]\njoint = \"axle\"\nvelocity = \"3000 1/min\" #! cycles",
	wheel + "[drive.d]\njoint = \"axle\"\nvelocity = 5 #! rpm",
	wheel + "[drive.d]\njoint = \"axle\"\nvelocity = \"axle.velocity\" #! time t alone",
	wheel + "[drive.d] #! velocity or position is missing\njoint = \"axle\"",
	wheel + "[load.l]\njoint = \"axle\"\nforce = 1 #! write torque",
	wheel + "[load.l]\njoint = \"axle\"\ntorque = \"2 ft*lb\" #! lbf",
	wheel + "[load.l]\njoint = \"axle\"\ntorque = \"axle.mz\" #! force or an acceleration",
	wheel + "[load.l]\njoint = \"axle\"\ntorque = \"1 N*m * max(axle.position)\" #! whole run",
	wheel + "[load.l]\nat = \"wheel\"\nforce = \"1 N\" #! direction",
	wheel + "damping = \"1 N*m*s * axle.position\" #! must be constant",
	wheel + "restitution = 0.5 #! only with limits",
	wheel + "axis = [0, 0, 0] #! no direction",
	wheel + "supports = { a = 0, b = 1 }\nbearings.c = { rating = 1 } #! no support",
	wheel + "[measure]\nx = \"axle.position\" #! max(axle.position)",
	wheel + "[measure]\nx = { value = \"max(axle.fx)\", unit = \"mm\" } #! a force",
	wheel + "[check]\nx = \"max(axle.position)\" #! not a condition",
	"[state.e]\nstart = 0\nrate = \"1 W\" #! \"0 J\"",
	"[params]\nx = { value = \"1 m\", range = [\"1 s\", \"2 m\"] } #! a length",
	"[table.f]\npoints = [[0, 0], [2, 1], [1, 2], [3, 0]] #! point 3|in order",
	"[table.f]\npoints = [[\"1 rpm\", 0], [2, 1]] #! has no unit",
	"[table.f]\nmethod = \"polynomial\"\npoints = [[1, 0], [2, 1]] #! degree 2",
	"[table.f]\nfile = \"none.csv\" #! no file",
	"[body.a]\nshapes.s = { type = \"disc\", radius = 1, inner_radius = 2, thickness = 1 } #! inner",

	// All at once.
	"[params]\nk = \"1 N/\" #! ends too soon\n[body.a]\nmass = \"1 s\" #! a time\ninertai = 1 #! \"inertia\"?\n" +
		"[revolute.j]\nbetween = [\"ground\", \"a.B\"] #! no point\nlimits = [0, 1] #! deg\n[measure]\nx = \"max(j.radail)\" #! \"j.radial\"?",
}

func TestMistakes(t *testing.T) {
	for _, text := range mistakes {
		_, err := try(text)
		var got []string
		if err != nil {
			got = strings.Split(err.Error(), "\n")
		}
		for i, line := range strings.Split(text, "\n") {
			if _, says, marked := strings.Cut(line, "#! "); marked && len(got) == 0 {
				t.Errorf("line %d was not refused in:\n%s", i+1, text)
			} else if marked {
				wantOneError(t, errors.New(got[0]), append(strings.Split(says, "|"), fmt.Sprintf("test.toml:%d: ", i+1))...)
				got = got[1:]
			}
		}
		if len(got) > 0 {
			t.Errorf("noise %q in:\n%s", got, text)
		}
	}
}

func TestWarningsAndNotes(t *testing.T) {
	scene := build(t, `[params]
tilt = 30
spare = "1 m"
optional = "1 kg"
[body.extra]
only_if = false
mass = "optional"
[body.a]
shapes.s = { type = "box", size = [1, 1, 1] }
[revolute.j]
between = ["ground", "a"]
start = { position = "tilt" }`)
	wantOneError(t, errors.New(strings.Join(scene.Notes, "\n")), "test.toml:3:", "spare is unused")
	if len(scene.Warnings) != 2 || !strings.Contains(scene.Warnings[0], ":8: body.a: it has shapes but no material") || !strings.Contains(scene.Warnings[1], ":12:") {
		t.Errorf("%q", scene.Warnings)
	}
}

func TestWarnsOfLikelySlips(t *testing.T) {
	const disc = "[body.a]\nmaterial = \"steel\"\nshapes.s = { type = \"disc\", radius = %s, thickness = %[1]s }"
	for text, says := range map[string]string{
		wheel + "axis = [1, 0, 0]": ":2: body.wheel.inertia: one number", wheel + "axis = [0, 0, -1]": "",
		fmt.Sprintf(disc, "20"): "in metres", fmt.Sprintf(disc, `"20 m"`): "", fmt.Sprintf(disc, "0.2"): "",
		wheel + "[table.cam]\nunits = [\"s\", \"\"]\npoints = [[0, 0], [1, 90]]\n[drive.d]\njoint = \"axle\"\nposition = \"cam(t)\"": "counts as radians",
	} {
		if got := strings.Join(build(t, text).Warnings, "\n"); !strings.Contains(got, says) || says == "" && got != "" {
			t.Errorf("%q warns %q, want %q", text, got, says)
		}
	}
}

func TestLocateFindsThePartAndKey(t *testing.T) {
	scene := build(t, wheel+"start = { position = 0 }")
	cause := &engine.Error{Kind: engine.Unassembled, Parts: []string{"axle"}, Key: "start", Message: "no"}
	located := scene.Locate(errors.Join(cause, errors.New("other")))
	if found := (*engine.Error)(nil); !errors.As(located, &found) || found != cause || located.Error() != "test.toml:5: no\nother" {
		t.Error(located)
	}
}

func TestLimitsRefuseQuickly(t *testing.T) {
	lines := func(count int, format string) string {
		var text strings.Builder
		for i := range count {
			fmt.Fprintf(&text, format+"\n", i, i+1)
		}
		return text.String()
	}
	nested := ""
	for depth := 1; depth <= 8; depth++ {
		nested += "[" + strings.Repeat("repeat.r.", depth-1) + "repeat.r]\ncount = 50\n"
	}
	for name, text := range map[string]string{
		"file size":      strings.Repeat("# padding\n", maxFileBytes/9),
		"values":         "a = [" + strings.Repeat("0,", 1_000_000) + "]",
		"bodies":         "[repeat.r]\ncount = 1e9\n[repeat.r.body.b]",
		"nested repeats": nested,
		"wide copies":    "[repeat.r]\ncount = 5000\n[repeat.r.on.ground.points]\n" + lines(1000, "p%d = [%d, 0]"),
		"signals":        "[signal]\n" + lines(60, "s%[2]d = \"s%[1]d + s%[1]d\"") + "s0 = \"t\"",
		"measures":       wheel + "[measure]\nm0 = \"max(t)\"\n" + lines(maxNesting, "m%[2]d = \"at(t, m%[1]d)\""),
		"long measures":  wheel + "[measure]\nm0 = \"max(t)\"\n" + lines(5000, "m%[2]d = \"m%[1]d + 1 s\""),
		"chain":          "[params]\n" + lines(2*maxChain, "p%d = \"p%d\"") + fmt.Sprintf("p%d = 1", 2*maxChain),
		"sums":           "[repeat.r]\ncount = 1000\n[signal]\ns = \"sum(r, sum(r, sum(r, i)))\"",
		"depth":          "[params]\np = \"" + strings.Repeat("(", 5000) + "\"",
	} {
		t.Run(name, func(t *testing.T) {
			_, err := try(text)
			wantOneError(t, err, "limit")
		})
	}
}

func TestDoublingParametersCostNothing(t *testing.T) {
	text := wheel + "[params]\np0 = 1\n"
	for i := range 90 {
		text += fmt.Sprintf("p%d = \"p%d + p%[2]d\"\n", i+1, i)
	}
	if got := build(t, text).Params[90].Value; got != 1<<90 {
		t.Error(got)
	}
}

func TestIncludesCannotRunAway(t *testing.T) {
	include := func(name, file string) string { return fmt.Sprintf("[include.%s]\nscene = %q\n", name, file) }
	_, err := tryFiles(t, "a.toml", include("b", "sub/b.toml"), "sub/b.toml", include("a", "../a.toml"))
	wantOneError(t, err, "b.toml:2:", "cycle", "a.toml -> ", "b.toml -> ")

	var deep, wide []string
	for i := range 20 {
		name, next := fmt.Sprintf("%d.toml", i), fmt.Sprintf("%d.toml", i+1)
		deep = append(deep, name, include("a", next))
		if i < 12 {
			wide = append(wide, name, include("a", next)+include("b", next)+include("c", next)+include("d", next))
		}
	}
	_, err = tryFiles(t, deep...)
	wantOneError(t, err, "nested deeper than the limit")
	_, err = tryFiles(t, append(wide, "12.toml", "")...)
	wantOneError(t, err, "limit")
}
