package ui

import (
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/viewer/internal/scenetest"
)

func TestAModePlaysInTheWindow(t *testing.T) {
	u := open(t, scenetest.Rotor)
	u.Open("whirl", analysis.Study{Mode: analysis.ShownMode{Number: 2, Speed: "3000 rpm"}})
	u.expect("Mode 2, 14.0")
	u.settle()
	before := u.shot.Frame
	u.waitASecond()
	if u.settle(); u.shot.Frame.Poses[1] == before.Poses[1] {
		t.Error("the shaft stands still")
	}
	u.expect("Mode shape")
}
