package stress

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// rattle puts a fluctuating torque on a tree of lightly loaded gears with backlash.
func rattle(r dice) *draft {
	d, restitution := newDraft(0.5, vec{}), r.sometimes(0.1, 0.8)
	places, radii := []vec{{}}, []float64{r.number(0.02, 0.05)}
	d.body("g0", nil, keys{"mass": 3, "inertia": r.number(0.005, 0.05)})
	d.pin("shaft", "ground", "g0", keys{"start": keys{"velocity": perSecond(r.sometimes(50, 200))}})
	for range r.count(1, 5) {
		name, mate, radius, mass := fmt.Sprint("g", len(radii)), r.IntN(len(radii)), r.number(0.02, 0.06), r.number(0.3, 1.5)
		place := r2.Add(places[mate], polar(radii[mate]+radius, r.number(0, turn)))
		d.points[name], places, radii = place, append(places, place), append(radii, radius)
		d.body(name, nil, keys{"mass": mass, "inertia": mass * radius * radius / 2})
		drag := oneOf(r, losses{}, losses{constant: r.number(0.01, 0.2), static: r.static()}, losses{mu: r.number(0.02, 0.15), radius: 0.008})
		k := keys{}
		if drag.constant == 0 {
			k["damping"] = r.number(1e-4, 2e-3)
		}
		d.joint("revolute", name+"_shaft", "ground."+name, name, drag, k)
		d.gear(name+"_mesh", fmt.Sprint("g", mate), name, r.number(5e-5, 3e-4), restitution, keys{"radii": []any{radii[mate], radius}})
	}
	d.add("load", "engine", keys{"joint": "shaft", "torque": fmt.Sprintf("%g N*m + %g N*m * sin(%g rad/s * t)", r.number(0, 2), r.number(2, 30), r.number(60, 400))})
	return d
}

// gearbox shifts a Simpson planetary gearbox once a second, by ramps that may overlap.
func gearbox(r dice) *draft {
	const reverse, neutral = -1, 0
	gears := oneOf(r, []int{1, 2, 3, 2}, []int{neutral, 1, 2, 3}, []int{3, 2, 1, neutral}, []int{reverse, neutral, 1, 2}, []int{1, 3, 1, 2})
	d, peak := newDraft(float64(len(gears)), vec{}), r.number(60, 200)
	planets, backlash := oneOf(r, 1, 3, 4), 0.0
	if r.chance(0.2) {
		backlash = r.number(5e-5, 2e-4)
	}
	member := func(name string, points keys, inertia float64, l losses, k keys) {
		d.body(name, points, keys{"mass": 2, "inertia": inertia})
		d.joint("revolute", name+"_shaft", "ground", name, l, k)
	}
	member("engine", nil, r.number(0.1, 0.3), losses{}, keys{"start": keys{"velocity": perSecond(r.number(80, 250))}})
	member("sun", nil, r.number(0.003, 0.02), losses{}, nil)
	member("ring", nil, r.number(0.005, 0.03), losses{}, nil)
	member("carrier", d.stage(r, "carrier", "output", planets, backlash), r.number(0.005, 0.03), losses{}, nil)
	member("output", d.stage(r, "output", "ring", planets, backlash), r.number(1, 8), losses{constant: r.number(5, 40)}, keys{"damping": r.number(0.02, 0.2)})
	d.add("load", "throttle", keys{"joint": "engine_shaft", "torque": fmt.Sprintf("%g N*m * (1 - engine_shaft.velocity / 500 rad/s)", peak)})

	element := func(name, first, second string, engagedIn ...int) {
		capacity := peak * r.number(1.2, 3)
		level := func(gear int) float64 {
			if slices.Contains(engagedIn, gear) {
				return capacity
			}
			return 0
		}
		ramps := []vec{{Y: level(gears[0])}}
		for k, gear := range gears[1:] {
			begin := float64(k+1) + r.sometimes(-0.15, 0.15)
			ramps = append(ramps, vec{X: begin, Y: level(gears[k])}, vec{X: begin + r.number(0.05, 0.4), Y: level(gear)})
		}
		d.add("table", name+"_ramp", keys{"units": []any{"s", "N*m"}, "points": ramps})
		d.clutch(name, first, second, name+"_ramp(t)", r.static())
	}
	element("forward", "engine", "ring", 1, 2, 3)
	element("direct", "engine", "sun", 3, reverse)
	element("band", "ground", "sun", 2)
	element("low", "ground", "carrier", 1, reverse)
	return d
}

// stage adds planets of module 2 mm between the sun and a ring, and returns the points that their carrier needs.
func (d *draft) stage(r dice, carrier, ring string, planets int, backlash float64) keys {
	const radiusPerTooth, mass = 0.001, 0.15
	sun, planet, points := r.count(24, 40), r.count(15, 22), keys{}
	for k := range planets {
		name, radius := fmt.Sprint(carrier, "_planet", k), radiusPerTooth*float64(planet)
		points[name] = polar(radiusPerTooth*float64(sun+planet), turn*float64(k)/float64(planets))
		d.body(name, nil, keys{"mass": mass, "inertia": mass * radius * radius / 2})
		d.pin(name+"_pin", carrier+"."+name, name, nil)
		d.gear(name+"_sun", "sun", name, backlash, 0, keys{"teeth": []any{sun, planet}})
		d.gear(name+"_ring", name, ring, backlash, 0, keys{"teeth": []any{planet, sun + 2*planet}, "internal": true})
	}
	return points
}
