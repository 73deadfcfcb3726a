package track

import (
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
)

// choosePlots finds the channels named. Those that differ in unit get a chart each, since a chart has one scale.
func choosePlots(scene *scenes.Scene, r *rig.Rig, names [][]string) ([]Plot, error) {
	if names == nil {
		names = scene.View.Plots
	}
	if names == nil {
		names = usualPlots(r)
	}
	var plots []Plot
	for _, group := range names {
		first := len(plots)
		for _, name := range group {
			channel, err := scene.Channel(name)
			if err != nil {
				return nil, err
			}
			channel.Name = name
			at := slices.IndexFunc(plots[first:], func(p Plot) bool { return p.Curves[0].Unit == channel.Unit })
			if at < 0 {
				at, plots = len(plots)-first, append(plots, Plot{})
			}
			plot := &plots[first+at]
			plot.Curves = append(plot.Curves, Curve{Channel: channel, Low: math.Inf(1), High: math.Inf(-1)})
		}
	}
	return plots, nil
}

// usualPlots shows the motion of the first two bodies on the ground, and the load on the first bearings.
func usualPlots(r *rig.Rig) [][]string {
	var speeds, loads []string
	for i, body := range r.Bodies {
		switch {
		case i == 0 || body.Later || r.Model.Bodies()[i].Inner && body.Mount == rig.NoJoint || body.Parent != engine.Ground || len(speeds) == 2:
		case body.Mount == rig.NoJoint:
			speeds = append(speeds, r.Model.Bodies()[i].Name+".vx", r.Model.Bodies()[i].Name+".vy")[:2]
		case r.MountAt(body.Mount) != nil: // it goes nowhere, so its place says more than its speed
			speeds = append(speeds, r.Model.Bodies()[i].Name+".x", r.Model.Bodies()[i].Name+".y")[:2]
		case len(r.Joints[body.Mount].Freedoms) > 0:
			speeds = append(speeds, r.Joints[body.Mount].Name+".velocity")
		}
	}
	if r.Elastic() {
		return elasticPlots(r, speeds)
	}
	for _, bearing := range r.Bearings[:min(len(r.Bearings), 2)] {
		loads = append(loads, bearing.Name+".radial")
	}
	if loads == nil {
		loads = []string{"energy.kinetic"}
	}
	return [][]string{speeds, loads}
}

// elasticPlots shows the loads on the first supports and mounts, and the stress and deflection of the first beams.
// With no beam to show it takes the speeds.
func elasticPlots(r *rig.Rig, speeds []string) [][]string {
	const mostCurves = 4
	var loads, stresses, deflections []string
	add := func(names *[]string, name string) {
		if _, found := r.Model.Channel(name); found && len(*names) < mostCurves {
			*names = append(*names, name)
		}
	}
	for _, bearing := range r.Bearings {
		switch g := r.Model.Gravity(); {
		case bearing.Support >= 0 || r.Spins(bearing.Joint):
			add(&loads, bearing.Name+".radial")
		case len(r.Bearings) == 1:
			loads = []string{bearing.Name + ".fx", bearing.Name + ".fy", bearing.Name + ".fz"}
		case math.Abs(g.Z) > math.Abs(g.Y): // of several mounts, the load that bears the weight
			add(&loads, bearing.Name+".fz")
		default:
			add(&loads, bearing.Name+".fy")
		}
	}
	for _, beam := range r.Beams {
		add(&stresses, beam.Name()+".stress")
		add(&deflections, beam.Name()+".deflection")
	}
	if len(r.Beams) == 0 {
		return [][]string{speeds, loads}
	}
	return [][]string{loads, stresses, deflections}
}

// Plotted returns the names of the channels in each plot.
func (r *Record) Plotted() [][]string {
	plots := make([][]string, len(r.Plots))
	for i, plot := range r.Plots {
		for _, curve := range plot.Curves {
			plots[i] = append(plots[i], curve.Name)
		}
	}
	return plots
}

func (c *Curve) add(value float64) {
	c.Values = append(c.Values, value)
	if !math.IsNaN(value) && !math.IsInf(value, 0) {
		c.Low, c.High = min(c.Low, value), max(c.High, value)
	}
}

// dropSpikes narrows the range where a jam or a singular pose would flatten all the rest of the curve.
func (c *Curve) dropSpikes() {
	if len(c.Values) < 50 {
		return
	}
	sorted := slices.Sorted(slices.Values(c.Values))
	low, high := sorted[len(sorted)/25], sorted[len(sorted)-1-len(sorted)/25]
	if span := high - low; span > 0 && c.High-c.Low > 5*span {
		c.Low, c.High = max(c.Low, low-span), min(c.High, high+span)
	}
}
