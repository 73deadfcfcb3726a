//go:build linux

package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// workload is one of the mechanisms of peers/bench.h, as an ordinary scene.
type workload struct {
	name, scene string
	// finalAngle is the first rod's, from peers/reference.cpp, or NaN where there is no reference.
	finalAngle float64
	// byAngle says that the error is that of the final angle, and not the drift of the energy.
	byAngle bool
}

func findWorkload(name string) (workload, error) {
	if name == "B" {
		return workload{name: name, scene: crankRocker(), finalAngle: 72.71340590744303, byAngle: true}, nil
	}
	count, err := strconv.Atoi(strings.TrimLeft(name, "AC"))
	switch {
	case err != nil || count < 1:
	case name[0] == 'A':
		angle, known := map[int]float64{2: -30.17980086019120, 20: -1.69115682662020, 100: -1.68353275563945}[count]
		if !known {
			angle = math.NaN()
		}
		return workload{name: name, scene: windows(count), finalAngle: angle}, nil
	case name[0] == 'C':
		return workload{name: name, scene: chain(count), finalAngle: math.NaN()}, nil
	}
	return workload{}, fmt.Errorf("there is no workload %q; name B, or A or C with a count, such as A20", name)
}

// sceneText writes a scene of uniform rods and pins, whose first pin is named pin0.
type sceneText struct{ strings.Builder }

func newScene(seconds int, ground ...float64) *sceneText {
	s := &sceneText{}
	fmt.Fprintf(s, "format = 1\ngravity = [0, -9.81]\n\n[run]\nduration = %d\n\n[measure]\nangle = \"final(pin0.position)\"\n\n[ground.points]\n", seconds)
	for k, x := range ground {
		fmt.Fprintf(s, "O%d = [%g, 0]\n", k, x)
	}
	return s
}

func (s *sceneText) rod(name string, length, mass float64, near ...float64) {
	fmt.Fprintf(s, "\n[body.%s]\npoints = { tip = [%g, 0] }\nmass = %g\ncom = [%g, 0]\ninertia = %g\n", name, length, mass, length/2, mass*length*length/12)
	if len(near) > 0 {
		fmt.Fprintf(s, "near = { tip = [%g, %g] }\n", near[0], near[1])
	}
}

func (s *sceneText) pin(name, first, second string) {
	fmt.Fprintf(s, "\n[revolute.%s]\nbetween = [%q, %q]\n", name, first, second)
}

func (s *sceneText) startUpright(speed float64) {
	fmt.Fprintf(s, "start = { position = \"90 deg\", velocity = \"%g rad/s\" }\n", speed)
}

func numbered(name string, k int) string { return name + strconv.Itoa(k) }

func windows(count int) string {
	seconds, feet := 1, make([]float64, count+1)
	if count == 2 {
		seconds = 10
	}
	for k := range feet {
		feet[k] = float64(k)
	}
	s := newScene(seconds, feet...)
	for k, x := range feet {
		crank, top := numbered("crank", k), numbered("top", k)
		s.rod(crank, 1, 1, x, 1)
		s.pin(numbered("pin", k), numbered("ground.O", k), crank)
		if k == 0 {
			s.startUpright(-1)
			continue
		}
		s.rod(top, 1, 1)
		s.pin(numbered("left", k), numbered("crank", k-1)+".tip", top)
		s.pin(numbered("right", k), top+".tip", crank+".tip")
	}
	return s.String()
}

func crankRocker() string {
	s := newScene(10, 0, 4)
	s.rod("crank", 1, 1)
	s.rod("coupler", 4, 4)
	s.rod("rocker", 2.5, 2.5, 3.7, 2.5)
	s.pin("pin0", "ground.O0", "crank")
	s.startUpright(5)
	s.pin("crank_pin", "crank.tip", "coupler")
	s.pin("wrist", "coupler.tip", "rocker.tip")
	s.pin("pivot", "ground.O1", "rocker")
	return s.String()
}

func chain(count int) string {
	s, end := newScene(1, 0), "ground.O0"
	for k := range count {
		s.rod(numbered("rod", k), 0.1, 0.1)
		s.pin(numbered("pin", k), end, numbered("rod", k))
		end = numbered("rod", k) + ".tip"
	}
	return s.String()
}
