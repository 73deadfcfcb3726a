package site

import (
	"bytes"
	"strings"
	"testing"

	"github.com/go-rod/rod/lib/input"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

const pasted = `title = "<img src=x onerror=alert(1)>"
[run]
duration = "1 s"
[body.wheel]
shapes.rim = { type = "disc", radius = "50 mm", thickness = "5 mm" }
material = "steel"
[revolute.axle]
between = ["ground", "wheel"]
start = { velocity = "60 rpm" }
`

func TestTheViewerRunsInABrowser(t *testing.T) {
	testtool.Find(t, "chromium", "chromium-browser", "google-chrome")
	folder := t.TempDir()
	if err := Build(folder); err != nil {
		t.Fatal(err)
	}
	tab := testtool.OpenTab(t, folder)
	tab.Visit("")
	titled := func(prefix string) func() bool {
		return func() bool { return strings.HasPrefix(tab.MustEval(`() => document.title`).Str(), prefix) }
	}
	testtool.Eventually(t, "the DVDM is shown", titled("DVDM"))
	pane, problem := tab.MustElement("#scene"), tab.MustElement("#problem")
	if !strings.Contains(pane.MustText(), "[drive.motor]") {
		t.Error("the pane does not hold the scene's text")
	}
	first := tab.MustScreenshot()
	testtool.Eventually(t, "the picture moves", func() bool { return !bytes.Equal(first, tab.MustScreenshot()) })

	pane.MustSelectAllText().MustInput(strings.Replace(pasted, "material", "materail", 1))
	testtool.Eventually(t, "the mistake is shown", func() bool { return strings.Contains(problem.MustText(), `scene:6`) })
	pane.MustSelectAllText().MustInput(pasted)
	testtool.Eventually(t, "the pasted scene is shown", titled("<img src=x"))
	if problem.MustText() != "" || tab.MustHas("img") {
		t.Errorf("the page still says %q, or has made an element of the title", problem.MustText())
	}

	tab.Mouse.MustMoveTo(1000, 70).MustClick("left")
	tab.Keyboard.MustType(input.KeyO)
	testtool.Eventually(t, "the picker's scene reaches the pane", func() bool {
		tab.Keyboard.MustType(input.Enter)
		return !strings.HasPrefix(pane.MustText(), pasted[:20])
	})
}
