//go:build linux

package windowtest

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pinion-mbd/pinion/viewer/internal/scenetest"
)

var (
	mechanism = image.Rect(0, 90, 960, 600)
	sidebar   = image.Rect(961, 44, 1280, 674)
	clock     = image.Rect(1030, 690, 1100, 704)
)

func (d *desk) save(text string) {
	if err := os.WriteFile(filepath.Join(d.folder, "rotor.toml"), []byte(text), 0o600); err != nil {
		d.Fatal(err)
	}
}

// knob returns the right end of the blue part of the first slider: the only long blue line at the sidebar's left.
func (d *desk) knob() image.Point {
	for y := sidebar.Min.Y; y < sidebar.Max.Y; y++ {
		if length := d.count(image.Rect(976, y, 1270, y+1), blue); d.count(image.Rect(976, y, 1006, y+1), blue) == 30 {
			return image.Pt(976+length, y)
		}
	}
	return image.Point{}
}

func TestTheWindow(t *testing.T) {
	d := newDesk(t)
	d.save(scenetest.Rotor)
	d.view("rotor.toml")

	d.untilChanged("the picture moves", mechanism, d.pixels(mechanism))

	d.do("key space")
	paused := d.still(mechanism)

	d.do("mousemove 300 697 mousedown 1 mousemove 794 697")
	d.until("the cursor is three quarters along", func() bool { return math.Abs(d.cursor()-0.75) < 0.003 })
	d.do("mouseup 1")
	d.untilChanged("scrubbing moves the mechanism", mechanism, paused)
	scrubbed := d.still(mechanism)

	d.do("key Home")
	d.until("the cursor is at the start", func() bool { return math.Abs(d.cursor()) < 0.003 })
	d.do("mousemove 794 697 click 1")
	d.until("the same time gives the same picture", func() bool { return bytes.Equal(d.pixels(mechanism), scrubbed) })

	knob := d.knob()
	d.do("mousemove %d %d mousedown 1 mousemove 1200 %[2]d", knob.X, knob.Y)
	d.until("the slider follows", func() bool { return d.knob().X > 1185 })
	d.do("mouseup 1")
	d.untilChanged("the slider runs the scene again", mechanism, scrubbed)

	d.save(scenetest.Rotor + "\n# saved\n")
	d.until("saving brings back the scene's own values", func() bool { return bytes.Equal(d.pixels(mechanism), scrubbed) })

	notice := image.Rect(100, 80, 860, 90)
	d.save(strings.Replace(scenetest.Rotor, "mass =", "mas =", 1))
	d.untilChanged("a broken edit shows its error", mechanism, scrubbed)
	if below := image.Rect(0, 200, 960, 600); !bytes.HasSuffix(scrubbed, d.still(below)) || d.count(notice, []byte{0xf7, 0xfa, 0xfb}) > 5000 {
		t.Error("the error does not stand over the last good picture")
	}
	d.save(strings.Replace(scenetest.Rotor, `"2 kg"`, `"3 kg"`, 1))
	d.until("the error goes", func() bool { return d.count(notice, []byte{0xf7, 0xfa, 0xfb}) > 5000 })
	if bytes.Equal(d.still(mechanism), scrubbed) || d.count(mechanism, red) == 0 {
		t.Error("the new mass has not changed the bearing's force")
	}

	d.do("key s")
	d.until("a screenshot is saved", func() bool {
		file, _ := os.ReadFile(filepath.Join(d.folder, "rotor-1.png"))
		size, err := png.DecodeConfig(bytes.NewReader(file))
		return err == nil && size.Width == 1280 && size.Height == 720
	})

	d.do("search --name Rotor windowsize 900 600")
	d.until("the timeline follows the window's size", func() bool { return d.count(image.Rect(122, 577, 400, 578), blue) > 250 })
}

func TestADisplayThatHasGoneIsExplained(t *testing.T) {
	d := newDesk(t)
	stop(d.server)
	output, _ := d.command(filepath.Join(d.folder, "pinion"), "view", "dvdm").CombinedOutput()
	if text := string(output); !strings.Contains(text, "check that the display works") || strings.Contains(text, "goroutine") {
		t.Error(text)
	}
}

// BenchmarkFrameRate counts the frames that reach the screen, by watching the clock change.
func BenchmarkFrameRate(b *testing.B) {
	for _, scene := range []string{"dvdm", "clutch", "cvt", "planetary"} {
		b.Run(scene, func(b *testing.B) {
			d := newDesk(b)
			d.view(scene)
			time.Sleep(3 * time.Second) // for the solver to finish
			for b.Loop() {
				for shown := d.pixels(clock); bytes.Equal(shown, d.pixels(clock)); {
					time.Sleep(2 * time.Millisecond)
				}
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "frames/s")
		})
	}
}
