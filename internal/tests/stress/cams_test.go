package stress

import (
	"fmt"
	"math"
)

// splineDepth is the overlap allowed with a lobe's true curve, which the spline through its points only nears.
const splineDepth = 1e-4

// A lobe lifts a flat follower by lift cos⁴(rate angle / 2), with its nose down at the start.
type lobe struct{ base, lift, rate float64 }

func (l lobe) outline(points int) (o outline) {
	for k := range points {
		angle := turn * (float64(k)/float64(points) - 0.5)
		sin, cos := math.Sincos(min(max(l.rate*angle, -math.Pi), math.Pi) / 2)
		height, slope := l.base+l.lift*math.Pow(cos, 4), -2*l.lift*l.rate*cos*cos*cos*sin
		o.corners = append(o.corners, turned(vec{X: height, Y: slope}, angle-math.Pi/2))
	}
	return o
}

// cam works a flat tappet, a roller tappet or a roller on a rocker, any of which may float.
func cam(r dice) *draft {
	l, speed := lobe{base: r.number(0.02, 0.04), rate: math.Pi / r.number(1.4, 2.4)}, r.number(30, 350)
	l.lift = r.number(0.4, 0.9) * l.base * min(0.4, 1/(l.rate*l.rate)) // which keeps it convex
	d := newDraft(3*turn/speed, down)
	d.body("cam", nil, keys{"material": "steel", "shapes": keys{"lobe": l.outline(oneOf(r, 24, 36, 48, 72)).shape().with(keys{"smooth": true})}})
	d.pin("shaft", "ground", "cam", nil)
	d.add("drive", "motor", keys{"joint": "shaft", "velocity": perSecond(speed)})

	mass, stiffness, preload := r.number(0.08, 0.4), r.number(3e3, 2e4), r.number(20, 200)
	rider, face, follower := "follower", rectangle(3*l.base, 0.005, vec{Y: 0.0025}), keys{"mass": mass}
	if r.chance(0.5) {
		follower["shapes"] = keys{"face": face.shape()}
	} else {
		rider, face = "roller", disc(r.number(0.006, 0.014), vec{})
		d.body(rider, nil, keys{"material": "steel", "shapes": keys{"face": face.shape()}})
		d.pin("axle", "follower.end", rider, keys{"damping": 1e-6})
	}
	seat := vec{Y: l.base + face.radius + r.sometimes(1e-5, 2e-4)}
	if rider == "roller" && r.chance(0.5) {
		arm := r.number(0.06, 0.12)
		seat.X = -arm
		d.link("follower", mass, vec{X: arm}, nil)
		d.pin("guide", "ground.seat", "follower", keys{"stiffness": stiffness * arm * arm, "rest": rad(-preload / stiffness / arm)})
	} else {
		var guide losses
		if r.chance(0.4) {
			guide.mu = r.number(0.05, 0.2)
		}
		d.body("follower", keys{"end": vec{}}, follower)
		d.joint("prismatic", "guide", "ground.seat", "follower", guide,
			keys{"axis": vec{Y: 1}, "stiffness": stiffness, "rest": -preload / stiffness, "damping": r.sometimes(1, 10)})
	}
	d.points["seat"] = seat
	d.contact("touch", "cam.lobe", rider+".face", r.sometimes(0.05, 0.3), r.sometimes(0.1, 0.6))
	d.keepApart("touch", "cam", l.outline(120), rider, face, splineDepth)
	return d
}

// ratchet holds a saw-toothed wheel by a sprung pawl. A torque swings the wheel, or a second pawl on a lever feeds it.
func ratchet(r dice) *draft {
	teeth, radius, rate := r.count(8, 24), r.number(0.03, 0.06), r.number(6, 25)
	pitch, mu, restitution := turn/float64(teeth), r.sometimes(0.05, 0.3), r.sometimes(0.1, 0.5)
	height := r.number(0.25, 0.45) * pitch * radius
	var wheel outline
	for k := range teeth {
		wheel.corners = append(wheel.corners, polar(radius, pitch*float64(k)), polar(radius-height, pitch*float64(k)))
	}
	d := newDraft(3*turn/rate, down)
	d.body("wheel", nil, keys{"mass": 1, "inertia": r.number(1e-3, 5e-3), "shapes": keys{"teeth": wheel.shape()}})
	d.pin("shaft", "ground", "wheel", keys{"start": keys{"position": rad(r.number(0, pitch))}, "damping": r.number(0.002, 0.02)})

	// A pawl starts just clear of the teeth, and lets the wheel turn clockwise.
	pawl := func(name, carrier string, angle float64) (pivot vec) {
		length, nose := radius*r.number(0.6, 0.9), height*r.number(0.15, 0.3)
		tip := oneOf(r, disc(nose, vec{X: length, Y: nose - 0.2*length}),
			outline{corners: []vec{{}, {X: length, Y: -0.2 * length}, {X: 0.9 * length, Y: 0.05 * length}, {Y: 0.1 * length}}})
		tip.place(tip.corners, vec{}, angle)
		d.link(name, r.number(0.01, 0.04), polar(length, angle), keys{"shapes": keys{"tip": tip.shape()}})
		d.pin(name+"_pin", carrier+"."+name, name, keys{"start": keys{"position": 0}, "stiffness": r.number(0.02, 0.1), "rest": rad(-1), "damping": 1e-4})
		d.contact(name+"_touch", "wheel.teeth", name+".tip", mu, restitution)
		d.keepApart(name+"_touch", "wheel", wheel, name, tip, depth)
		return turned(vec{X: -length, Y: radius + 0.2*length + 0.0005}, angle)
	}
	d.points["holder"] = pawl("holder", "ground", 0)
	if r.chance(0.5) {
		d.add("load", "work", keys{"joint": "shaft", "torque": fmt.Sprintf("%g N*m * (%g - sin(%g rad/s * t))", r.number(0.1, 0.6), r.number(-0.3, 0.3), rate)})
		return d
	}
	d.body("lever", keys{"feeder": pawl("feeder", "lever", math.Pi)}, keys{"mass": 0.2, "inertia": 1e-4})
	d.pin("swing", "ground", "lever", nil)
	d.add("drive", "hand", keys{"joint": "swing", "position": fmt.Sprintf("%s * (cos(%g rad/s * t) - 1)", rad(pitch*r.number(1.3, 2.8)/2), rate)})
	d.add("load", "work", keys{"joint": "shaft", "torque": r.number(0.02, 0.3)})
	return d
}
