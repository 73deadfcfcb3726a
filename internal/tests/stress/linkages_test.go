package stress

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// linkage lets a chain, a slider-crank, a four-bar or a six-bar fall against friction and stops.
func linkage(r dice) *draft {
	l, crank := linker{newDraft(5, down), r}, polar(r.number(0.08, 0.2), r.number(0, turn))
	l.rod("crank", crank)
	l.hinge("shaft", "ground", "crank", keys{"start": keys{"position": 0, "velocity": perSecond(r.sometimes(-8, 8))}})
	switch r.IntN(4) {
	case 0:
		l.chain(r.count(1, 4))
	case 1:
		l.slider(crank)
	case 2:
		l.dyad("1", "crank.end", crank)
	default:
		l.dyad("2", "rocker1.end", l.dyad("1", "crank.end", crank))
	}
	return l.draft
}

// linker adds random links and joints.
type linker struct {
	*draft
	dice
}

func (l linker) rod(name string, end vec) { l.link(name, l.number(0.2, 2), end, nil) }

func (l linker) hinge(name, first, second string, k keys) {
	l.joint("revolute", name, first, second, l.losses(l.number(0.01, 0.2), 0.2, 1.5), k)
}

// losses returns friction by mu or of the given size, and at times stops within a range either way.
func (l linker) losses(constant, nearest, farthest float64) losses {
	all := losses{constant: constant, static: l.static()}
	if l.chance(0.6) {
		all.constant, all.mu, all.radius = 0, l.number(0.05, 0.5), l.number(0.004, 0.015)
	}
	if l.chance(0.45) {
		all.low, all.high, all.restitution = -l.number(nearest, farthest), l.number(nearest, farthest), l.sometimes(0.1, 0.6)
	}
	return all
}

func (l linker) chain(links int) {
	before := "crank"
	for k := range links {
		name := fmt.Sprint("link", k)
		l.rod(name, polar(l.number(0.1, 0.4), l.number(0, turn)))
		l.hinge(name+"_pin", before+".end", name, nil)
		before = name
	}
}

func (l linker) slider(crank vec) {
	length, rise := l.number(2.5, 4)*r2.Norm(crank), l.sometimes(-0.03, 0.03)-crank.Y
	rod := polar(length, math.Asin(rise/length))
	l.rod("rod", rod)
	l.body("slider", nil, keys{"mass": l.number(0.2, 2), "inertia": 1e-3})
	l.points["way"] = r2.Add(crank, rod)
	l.hinge("big_end", "crank.end", "rod", nil)
	l.hinge("small_end", "rod.end", "slider", nil)
	l.joint("prismatic", "guide", "ground.way", "slider", l.losses(l.number(0.2, 3), 0.02, 0.15), nil)
}

// dyad hangs a coupler and a rocker on a point that starts at a place, and returns where they meet.
func (l linker) dyad(suffix, point string, place vec) vec {
	heading := l.number(-0.5, 0.5)
	coupler, rocker := polar(l.number(0.25, 0.5), heading), polar(l.number(0.2, 0.4), heading+l.number(0.8, 2.3))
	knee := r2.Add(place, coupler)
	l.rod("coupler"+suffix, coupler)
	l.rod("rocker"+suffix, rocker)
	l.points["pivot"+suffix] = r2.Sub(knee, rocker)
	l.hinge("wrist"+suffix, point, "coupler"+suffix, nil)
	l.hinge("knee"+suffix, "coupler"+suffix+".end", "rocker"+suffix+".end", nil)
	l.hinge("foot"+suffix, "ground.pivot"+suffix, "rocker"+suffix, nil)
	return knee
}

// clearance drives a slider-crank whose wrist pin has play in its bore, and starts at rest in the middle of it.
func clearance(r dice) *draft {
	speed, crank := r.number(30, 520), r.number(0.03, 0.06)
	rod, pin, play := crank*r.number(2.4, 4), r.number(0.005, 0.012), r.number(2e-5, 5e-4)
	d := newDraft(4*turn/speed, down)
	d.link("crank", 0.3, vec{X: crank}, nil)
	d.link("rod", r.number(0.1, 0.5), vec{X: rod}, keys{"shapes": keys{"pin": disc(pin, vec{X: rod}).shape()}})
	d.body("slider", nil, keys{"mass": r.number(0.1, 0.6), "shapes": keys{"bore": disc(2*pin, vec{}).shape().with(keys{"inner_radius": pin + play})}})
	d.pin("shaft", "ground", "crank", nil)
	d.pin("big_end", "crank.end", "rod", keys{"start": keys{"position": 0, "velocity": perSecond(-speed * (1 + crank/rod))}})
	var guide losses
	if r.chance(0.3) {
		guide.mu = r.number(0.05, 0.2)
	}
	d.joint("prismatic", "guide", "ground", "slider", guide, keys{"start": keys{"position": crank + rod}})
	d.add("drive", "motor", keys{"joint": "shaft", "velocity": perSecond(speed)})
	d.contact("wrist", "slider.bore", "rod.pin", r.sometimes(0.02, 0.3), r.sometimes(0.1, 0.9))
	x, y, centre := d.watch("rod.end", "x"), d.watch("rod.end", "y"), d.watch("slider.O", "x")
	d.require("overlap", "wrist", fixed(depth), func(s samples, i int) float64 { return math.Hypot(s[x][i]-s[centre][i], s[y][i]) - play })
	return d
}
