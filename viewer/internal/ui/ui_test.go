package ui

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/tests/testtool"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/raster"
	"github.com/pinion-mbd/pinion/viewer/internal/scenetest"
)

// user works the viewer by what it shows, with no display. Time passes only when the test says so.
type user struct {
	testing.TB
	*App
	input Input
}

func save(tb testing.TB, path, text string) string {
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func open(tb testing.TB, nameOrText string) *user {
	if strings.Contains(nameOrText, "\n") {
		nameOrText = save(tb, filepath.Join(tb.TempDir(), "scene.toml"), nameOrText)
	}
	u := &user{TB: tb, App: New(Host{}), input: Input{Width: 1280, Height: 720}}
	tb.Cleanup(u.Close)
	u.Open(nameOrText, analysis.Study{})
	u.settle()
	return u
}

func (u *user) frame() {
	u.Frame(u.input)
	u.input.Pressed, u.input.Keys, u.input.Typed, u.input.Wheel, u.input.Elapsed = false, nil, nil, 0, 0
}

func (u *user) until(what string, holds func() bool) {
	u.Helper()
	testtool.Eventually(u, what, func() bool { u.frame(); return holds() })
}

// settle waits until the picture is of the latest run, at the cursor.
func (u *user) settle() {
	u.Helper()
	u.until("the picture is up to date", func() bool {
		return !u.busy && u.shot.Record != nil && u.shot.Record == u.record && u.record.Results != nil && u.shot.Frame.Time == u.player.time
	})
}

func (u *user) find(text string) (draw.Rect, bool) {
	texts := scenetest.Texts(&u.picture)
	for _, item := range slices.Backward(texts) {
		if strings.HasPrefix(item.Text, text) {
			return item.Room(), true
		}
	}
	return draw.Rect{}, false
}

func (u *user) sees(text string) bool { _, found := u.find(text); return found }

func (u *user) expect(text string) draw.Rect {
	u.Helper()
	u.until("it shows "+text, func() bool { return u.sees(text) })
	room, _ := u.find(text)
	return room
}

func (u *user) drag(path ...draw.Point) {
	u.input.Pressed, u.input.Down = true, true
	for _, u.input.Mouse = range path {
		u.frame()
	}
	u.input.Down = false
	u.frame()
}

func (u *user) click(text string) { u.Helper(); u.drag(u.expect(text).Centre()) }

func (u *user) typeIn(text string, keys ...Key) {
	u.input.Typed, u.input.Keys = []rune(text), keys
	u.frame()
}

func (u *user) waitASecond() {
	for range 50 {
		u.input.Elapsed = 0.02
		u.frame()
	}
}

func TestPlayPauseStepAndSpeed(t *testing.T) {
	u := open(t, scenetest.Rotor)
	u.expect("1/5 speed")
	u.waitASecond()
	u.expect("0.200 s")
	u.typeIn(" ")
	u.waitASecond()
	u.expect("0.200 s")
	u.typeIn("", KeyRight, KeyRight, KeyRight, KeyRight, KeyLeft)
	u.expect("0.220 s")
	u.typeIn(" ", KeyUp, KeyUp)
	u.expect("real time")
	u.waitASecond()
	u.expect("1.220 s")
	if u.waitASecond(); u.player.time > 0.3 {
		t.Errorf("it is at %g s, and has not started again", u.player.time)
	}
}

func TestScrubAndEvents(t *testing.T) {
	u := open(t, scenetest.Skid)
	u.drag(draw.Pt(200, 697), draw.Pt(122+0.25*896, 500))
	u.settle()
	if x := u.shot.Frame.Poses[1].Origin.X; math.Abs(x-(0.75-0.0625)) > 1e-7 {
		t.Errorf("a quarter along the timeline, the disc is at %g m", x)
	}
	u.typeIn("]")
	u.expect("0.500 s")
	u.input.Mouse = draw.Pt(122+0.5*896, 697)
	u.expect("0.500 s: touch stick")
}

// slide drags the first slider to a share of its range.
func (u *user) slide(share float64) {
	heading := u.expect("Parameters")
	y := heading.Centre().Y + headingHeight/2 + 23
	u.drag(draw.Pt(1100, y), draw.Pt(heading.Left+6+share*284, y))
	u.settle()
}

func TestASliderBringsOutTheRecoil(t *testing.T) {
	u := open(t, "dvdm")
	r3 := u.sliders[0]
	for value, recoils := range map[float64]bool{0.473: false, 0.474: true} {
		u.slide((value - r3.Low) / (r3.High - r3.Low))
		lowest := u.record.Plots[0].Curves[0].Low
		if u.record.Scene.Params[0].Value != value || (lowest < 0) != recoils || u.sees("0 deg") == recoils {
			t.Errorf("at R3 = %g the least speed plotted is %g, and the results are %v", u.record.Scene.Params[0].Value, lowest, u.results)
		}
	}
	u.click("Reset")
	u.expect("0.085358")
}

func TestSavingReloadsAndABrokenEditKeepsThePicture(t *testing.T) {
	folder := t.TempDir()
	part := save(t, filepath.Join(folder, "part.toml"), scenetest.Rotor)
	whole := "title = \"Whole\"\n[run]\nduration = 1\n[include.part]\nscene = \"part.toml\"\n"
	u := open(t, save(t, filepath.Join(folder, "whole.toml"), whole))
	u.expect("20 N")
	save(t, part, strings.Replace(scenetest.Rotor, `"2 kg"`, `"3.5 kg"`, 1))
	u.expect("35 N")
	save(t, part, strings.Replace(scenetest.Rotor, "mass =", "mas =", 1))
	u.expect(part + ":")
	u.expect("35 N")
	save(t, filepath.Join(folder, "whole.toml"), "title = ")
	u.expect(filepath.Join(folder, "whole.toml") + ":1")
	save(t, filepath.Join(folder, "whole.toml"), whole)
	save(t, part, scenetest.Rotor)
	u.until("the error is gone", func() bool { return u.Problem() == "" && !u.sees("35 N") })
}

func TestAnOpenLoopIsDrawnWithItsGap(t *testing.T) {
	u := open(t, strings.Replace(scenetest.FourBar, `coupler = "400 mm"`, `coupler = "20 mm"`, 1))
	u.expect("gap 80 mm")
}

func TestClickingABearingShowsItsDiagram(t *testing.T) {
	u := open(t, scenetest.Rotor)
	u.drag(u.views[0].Locate(r3.Vec{}))
	u.expect("Load on main")
	u.expect("peak 20 N")
	if u.typeIn("", KeyEscape); u.sees("Load on main") {
		t.Error("Esc leaves the diagram open")
	}
}

func TestDraggingMovesABodyOrElseTheView(t *testing.T) {
	u := open(t, scenetest.FourBar)
	view, grip := &u.views[0], engine.Anchor{Body: 1, Point: r3.Vec{X: 0.05}}
	u.drag(view.Locate(grip.Point), view.Locate(r3.Vec{X: 0.04, Y: 0.03}), view.Locate(r3.Vec{Y: 0.05}))
	u.until("the crank points up", func() bool { return r3.Norm(r3.Sub(u.shot.Frame.Point(grip), r3.Vec{Y: 0.05})) < 1e-3 })
	u.expect("Moved by hand")
	before := view.Locate(r3.Vec{})
	u.drag(draw.Pt(900, 100), draw.Pt(870, 140))
	if u.frame(); draw.Distance(view.Locate(r3.Vec{}), draw.Pt(before.X-30, before.Y+40)) > 1e-6 {
		t.Errorf("the origin went from %v to %v", before, view.Locate(r3.Vec{}))
	}
	u.typeIn(" ")
	u.until("the run is back", func() bool { return u.shot.Frame.Forces != nil })
}

func TestAReloadDuringADragLetsGo(t *testing.T) {
	u := open(t, scenetest.FourBar)
	u.input.Mouse, u.input.Pressed, u.input.Down = u.views[0].Locate(u.shot.Frame.Point(engine.Anchor{Body: 3, Point: r3.Vec{X: 0.1}})), true, true
	u.frame()
	u.input.Mouse.X += 20
	u.expect("Moved by hand")
	u.Edit(scenetest.Rotor) // which has no third body
	u.expect("Rotor")
	u.until("the run is back", func() bool { return u.shot.Frame.Forces != nil })
}

func TestMenus(t *testing.T) {
	u := open(t, scenetest.Rotor)
	u.typeIn("p")
	u.typeIn("energy.kinetic", KeyEnter)
	u.expect("1 J")
	u.click("Front")
	u.click("section:main")
	u.expect("Section turning with main")
	u.click("Two views")
	u.expect("Side")
	u.click("Help")
	u.expect("Keys and mouse")
	u.typeIn("", KeyEscape)
	u.click("Scenes")
	u.typeIn("dvdm", KeyEnter)
	u.expect("arm_1_speed")
}

func TestTheLayoutHoldsAtAnySize(t *testing.T) {
	u := open(t, "dvdm")
	u.shot.Chosen = "shaft.front"
	for _, size := range [][2]float64{{MinWidth, MinHeight}, {800, 600}, {1280, 720}, {2560, 1440}, {MinWidth, 1200}} {
		u.input.Width, u.input.Height = size[0], size[1]
		u.frame()
		for _, fault := range scenetest.TextFaults(&u.picture) {
			t.Errorf("at %v: %s", size, fault)
		}
	}
}

func TestRandomInputLeavesItWorking(t *testing.T) {
	u := open(t, scenetest.FourBar)
	random := rand.New(rand.NewPCG(5, 7))
	typed := []rune(" []+-fvprh1234567x")
	for range 4000 {
		in := &u.input
		in.Mouse, in.Elapsed = draw.Pt(random.Float64()*in.Width, random.Float64()*in.Height), random.Float64()/10
		switch random.IntN(12) {
		case 0, 1, 2:
			in.Pressed, in.Down = !in.Down, !in.Down
		case 3:
			in.Typed = []rune{typed[random.IntN(len(typed))]}
		case 4:
			in.Keys = []Key{Key(random.IntN(int(KeyBackspace) + 1))}
		case 5:
			in.Wheel = random.NormFloat64() * 10
		case 6:
			in.Width, in.Height = float64(random.IntN(1600)), float64(random.IntN(1000))
		}
		u.frame()
	}
	u.input, u.menu, u.help = Input{Width: 1280, Height: 720}, nil, false
	u.Open("dvdm", analysis.Study{})
	u.expect("0.085358")
}

// BenchmarkFrame times one frame of the window at 1280x720: its layout alone, and with its pixels.
func BenchmarkFrame(b *testing.B) {
	for _, name := range []string{"dvdm", "clutch", "cvt", "planetary"} {
		u := open(b, name)
		var canvas raster.Canvas
		for _, paint := range []bool{false, true} {
			b.Run(name+map[bool]string{false: "/layout", true: "/pixels"}[paint], func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					u.input.Elapsed = 1.0 / 60
					if u.frame(); paint {
						canvas.Paint(&u.picture, 1)
					}
				}
			})
		}
	}
}
