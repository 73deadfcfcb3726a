package ui

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/stage"
)

// slider is a parameter with its range, and the unit and step in which it moves.
type slider struct {
	scenes.Param
	unit units.Unit
	step float64
	set  bool
}

// slidersFor returns a slider for each parameter with a range. In a scene that gives no ranges, each
// plain parameter may go from half its value to twice.
func slidersFor(scene *scenes.Scene) []slider {
	ranged := func(p scenes.Param) bool { return p.Low < p.High }
	hasRanges := slices.ContainsFunc(scene.Params, ranged)
	var sliders []slider
	for _, p := range scene.Params {
		whole := p.Unit == "" && isWhole(p.Value) && isWhole(p.Low) && isWhole(p.High)
		if !hasRanges && !p.Derived {
			p.Low, p.High = min(p.Value/2, 2*p.Value), max(p.Value/2, 2*p.Value)
		}
		if !ranged(p) {
			continue
		}
		s := slider{Param: p, unit: units.Engineering(p.Unit, p.Value)}
		if unit, err := units.Parse(p.Shown); p.Shown != "" && err == nil {
			s.unit = unit
		}
		s.step = draw.RoundDown((s.unit.FromSI(p.High) - s.unit.FromSI(p.Low)) / 150)
		if whole && p.High-p.Low >= 3 { // most likely a count
			s.step = max(s.step, 1)
		}
		sliders = append(sliders, s)
	}
	return sliders
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

// valueAt returns the round value nearest to a share of the range.
func (s *slider) valueAt(share float64) float64 {
	shown := s.unit.FromSI(s.Low + share*(s.High-s.Low))
	// Dividing gives 0.475 where multiplying by the step gives 0.47500000000000003.
	return min(max(s.unit.ToSI(math.Round(shown/s.step)/(1/s.step)), s.Low), s.High)
}

func (a *App) slider(s *slider, row draw.Rect) {
	l, y := &a.picture.Still, row.Top+23
	rail := draw.Rect{Left: row.Left + 6, Top: y - 1.5, Right: row.Right - 6, Bottom: y + 1.5}
	if i := slices.IndexFunc(a.record.Scene.Params, func(p scenes.Param) bool { return p.Name == s.Name }); i >= 0 && !s.set {
		s.Value = a.record.Scene.Params[i].Value // it may follow another slider
	}
	if a.dragged("slider "+s.Name, rail.Inset(-7)) {
		if value := s.valueAt((a.in.Mouse.X - rail.Left) / rail.Width()); value != s.Value {
			s.Value, s.set = value, true
			a.applySliders()
		}
	}
	name := s.Name
	if s.About != "" {
		name += "  ·  " + s.About
	}
	a.namedValue(row, name, stage.Typeset(s.unit.Format(s.Value)), draw.Ink)
	l.Rect(draw.Filled(draw.Rule), rail)
	rail.Right = rail.Left + rail.Width()*min(max((s.Value-s.Low)/(s.High-s.Low), 0), 1)
	l.Rect(draw.Filled(draw.Blue), rail)
	l.Circle(draw.Style{Fill: draw.White, Line: draw.Blue, Width: 1.6}, draw.Pt(rail.Right, y), 5.5)
}

// applySliders runs the scene again. A slider that has been moved overrides a setting that it was opened with.
func (a *App) applySliders() {
	settings := slices.Clone(a.given)
	for _, s := range a.sliders {
		if s.set {
			settings = slices.DeleteFunc(settings, func(given scenes.Setting) bool { return given.Name == s.Name })
			settings = append(settings, s.Setting(s.Value))
		}
	}
	a.job.Settings = settings
	a.run()
}
