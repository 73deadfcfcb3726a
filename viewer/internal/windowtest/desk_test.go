//go:build linux

package windowtest

import (
	"bufio"
	"bytes"
	"fmt"
	"image"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/xproto"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

// desk is a virtual screen that a window of "pinion view" fills.
type desk struct {
	testing.TB
	folder, display string
	screen          *xgb.Conn
	server          *exec.Cmd
}

func newDesk(tb testing.TB) *desk {
	xvfb, _ := testtool.Find(tb, "Xvfb"), testtool.Find(tb, "xdotool")
	d := &desk{TB: tb, folder: tb.TempDir()}
	if output, err := exec.Command("go", "build", "-o", d.folder, "github.com/pinion-mbd/pinion/cmd/...").CombinedOutput(); err != nil {
		tb.Fatalf("%v\n%s", err, output)
	}
	d.server = exec.Command(xvfb, "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp")
	announcement, _ := d.server.StdoutPipe()
	d.start(d.server)
	number, err := bufio.NewReader(announcement).ReadString('\n')
	if err != nil {
		tb.Fatal("Xvfb did not start:", err)
	}
	d.display = ":" + strings.TrimSpace(number)
	xgb.Logger.SetOutput(io.Discard)
	if d.screen, err = xgb.NewConnDisplay(d.display); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(d.screen.Close)
	return d
}

// start runs a program until the test ends.
func (d *desk) start(program *exec.Cmd) {
	if err := program.Start(); err != nil {
		d.Fatal(err)
	}
	d.Cleanup(func() { stop(program) })
}

func stop(program *exec.Cmd) {
	_ = program.Process.Signal(syscall.SIGTERM) // It may have ended already.
	_ = program.Wait()
}

func (d *desk) command(name string, args ...string) *exec.Cmd {
	command := exec.Command(name, args...)
	command.Dir, command.Env = d.folder, append(os.Environ(), "DISPLAY="+d.display)
	return command
}

// view opens a scene and waits for its picture to move.
func (d *desk) view(scene string) {
	viewer := d.command(filepath.Join(d.folder, "pinion"), "view", scene)
	var complaints bytes.Buffer
	viewer.Stderr = &complaints
	d.Cleanup(func() {
		if text := strings.TrimSpace(complaints.String()); text != "interrupted" {
			d.Errorf("pinion view ended by itself: %s", text)
		}
	})
	d.start(viewer)
	d.until("the timeline is drawn", func() bool { return d.cursor() > 0 })
	d.do("mousemove 900 60") // With no window manager, the keys go to the window under the mouse.
}

func (d *desk) do(format string, args ...any) {
	d.Helper()
	if output, err := d.command("xdotool", strings.Fields(fmt.Sprintf(format, args...))...).CombinedOutput(); err != nil {
		d.Fatalf("%v\n%s", err, output)
	}
}

// pixels returns blue, green, red and a spare byte for each pixel of an area.
func (d *desk) pixels(area image.Rectangle) []byte {
	root := xproto.Drawable(xproto.Setup(d.screen).DefaultScreen(d.screen).Root)
	reply, err := xproto.GetImage(d.screen, xproto.ImageFormatZPixmap, root,
		int16(area.Min.X), int16(area.Min.Y), uint16(area.Dx()), uint16(area.Dy()), 0xffffff).Reply()
	if err != nil {
		d.Fatal(err)
	}
	return reply.Data
}

var blue, red = []byte{0xb2, 0x72, 0x00}, []byte{0x00, 0x4a, 0xc8}

// count returns how many pixels of an area have a colour.
func (d *desk) count(area image.Rectangle, colour []byte) int {
	return bytes.Count(d.pixels(area), colour)
}

// cursor returns how far along the timeline the cursor is, from 0 to 1, or else -1.
func (d *desk) cursor() float64 {
	const left, right, radius = 122, 1018, 6
	last := bytes.LastIndex(d.pixels(image.Rect(0, 697, 1040, 698)), blue)
	if last < 0 {
		return -1
	}
	return float64(last/4+1-radius-left) / (right - left)
}

func (d *desk) until(what string, holds func() bool) {
	d.Helper()
	testtool.Eventually(d, what, holds)
}

func (d *desk) untilChanged(what string, area image.Rectangle, from []byte) {
	d.Helper()
	d.until(what, func() bool { return !bytes.Equal(d.pixels(area), from) })
}

// still waits for an area to come to rest, and returns it.
func (d *desk) still(area image.Rectangle) (pixels []byte) {
	d.Helper()
	d.until("the picture is still", func() bool {
		pixels = d.pixels(area)
		time.Sleep(700 * time.Millisecond)
		return bytes.Equal(pixels, d.pixels(area))
	})
	return pixels
}
