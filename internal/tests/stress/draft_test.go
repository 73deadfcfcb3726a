package stress

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

const turn = 2 * math.Pi

// dice draws numbers of three digits, which keep a failing scene readable.
type dice struct{ *rand.Rand }

func (d dice) number(low, high float64) float64 {
	x := low + (high-low)*d.Float64()
	scale := math.Pow(10, 2-math.Floor(math.Log10(math.Abs(x))))
	return math.Round(x*scale) / scale
}

func (d dice) count(least, most int) int { return least + d.IntN(most-least+1) }
func (d dice) chance(share float64) bool { return d.Float64() < share }

// sometimes returns a number, or in one case of four a 0.
func (d dice) sometimes(low, high float64) float64 {
	if d.chance(0.25) {
		return 0
	}
	return d.number(low, high)
}

func (d dice) static() float64 {
	if d.chance(0.4) {
		return d.number(1.05, 1.4)
	}
	return 1
}

func oneOf[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// keys is a TOML table.
type keys map[string]any

func (k keys) with(more keys) keys {
	maps.Copy(k, more)
	return k
}

func (k keys) entries() (entries []string) {
	for _, key := range slices.Sorted(maps.Keys(k)) {
		entries = append(entries, key+" = "+written(k[key]))
	}
	return entries
}

func written(value any) string {
	switch v := value.(type) {
	case keys:
		return "{ " + strings.Join(v.entries(), ", ") + " }"
	case vec:
		return list(v.X, v.Y)
	case []vec:
		return list(v...)
	case []any:
		return list(v...)
	case string:
		return strconv.Quote(v)
	case float64:
		return strconv.FormatFloat(v, 'g', 12, 64)
	}
	return fmt.Sprint(value)
}

func list[T any](values ...T) string {
	items := make([]string, len(values))
	for i, value := range values {
		items[i] = written(value)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func rad(angle float64) string       { return written(angle) + " rad" }
func perSecond(angle float64) string { return rad(angle) + "/s" }

// A draft is a scene being written, with the rules that its parts bring and the channels that those read.
type draft struct {
	duration       float64
	gravity        vec
	points, shapes keys // of the ground
	tables         []string
	rules          []rule
	channels       []string
}

var down = vec{Y: -9.81}

func newDraft(duration float64, gravity vec) *draft {
	d := &draft{duration: duration, gravity: gravity, points: keys{}, shapes: keys{}, channels: slices.Clone(energies)}
	balance := d.watch("energy", "error")
	d.require("energy", "the balance", energyAllowance, func(s samples, i int) float64 { return math.Abs(s[balance][i]) })
	return d
}

func (d *draft) text() string {
	head := keys{"gravity": d.gravity, "run": keys{"duration": d.duration}, "ground": keys{"points": d.points, "shapes": d.shapes}}
	return strings.Join(slices.Concat(head.entries(), d.tables), "\n") + "\n"
}

func (d *draft) add(kind, name string, k keys) {
	d.tables = append(append(d.tables, "["+kind+"."+name+"]"), k.entries()...)
}

func (d *draft) join(kind, name, first, second string, k keys) {
	d.add(kind, name, keys{"between": []any{first, second}}.with(k))
}

// body adds one with the point O at its origin.
func (d *draft) body(name string, points, k keys) {
	d.add("body", name, k.with(keys{"points": keys{"O": vec{}}.with(points)}))
}

// link adds a uniform rod from its origin to the point "end".
func (d *draft) link(name string, mass float64, end vec, k keys) {
	d.body(name, keys{"end": end}, keys{"mass": mass, "com": vec{X: end.X / 2, Y: end.Y / 2}, "inertia": mass * (end.X*end.X + end.Y*end.Y) / 12}.with(k))
}

// watch has a channel sampled, and returns its name.
func (d *draft) watch(part, quantity string) string {
	name := part + "." + quantity
	if !slices.Contains(d.channels, name) {
		d.channels = append(d.channels, name)
	}
	return name
}

func (d *draft) require(invariant, part string, allowed func(samples) float64, excess func(s samples, i int) float64) {
	d.rules = append(d.rules, rule{invariant, part, excess, allowed})
}

func (d *draft) heats(part string) {
	heat := d.watch(part, "heat")
	d.require("heat", part, energyAllowance, func(s samples, i int) float64 { return s[heat][max(i-1, 0)] - s[heat][i] })
}

// confines requires a channel to stay between two ends, and a force to push away from the nearer.
func (d *draft) confines(part, place, force string, low, high float64) {
	place, force = d.watch(part, place), d.watch(part, force)
	d.require("sinking", part, fixed(depth), func(s samples, i int) float64 { return max(low-s[place][i], s[place][i]-high) })
	d.require("pulling", part, forceAllowance(force), func(s samples, i int) float64 {
		return s[force][i] * math.Copysign(1, s[place][i]-(low+high)/2)
	})
}

// losses are a joint's friction, which is constant or else by mu, and its stops if it has any travel.
type losses struct {
	constant, mu, radius, static float64
	low, high, restitution       float64
}

func (d *draft) joint(kind, name, first, second string, l losses, more keys) {
	k, turns := keys{}.with(more), kind == "revolute"
	if l.high > l.low {
		if k["limits"], k["restitution"] = []any{l.low, l.high}, l.restitution; turns {
			k["limits"] = []any{rad(l.low), rad(l.high)}
		}
		d.confines(name, "position", "stop", l.low, l.high)
	}
	if l.constant > 0 || l.mu > 0 {
		static, factor := max(l.static, 1), l.mu
		law := keys{"static": static}
		switch {
		case l.mu > 0 && turns:
			law["mu"], law["radius"], factor = l.mu, l.radius, l.mu*l.radius
		case l.mu > 0:
			law["mu"] = l.mu
		case turns:
			law["torque"] = l.constant
		default:
			law["force"] = l.constant
		}
		k["friction"] = law
		friction, load := d.watch(name, "friction"), d.watch(name, "radial")
		d.require("friction", name, forceAllowance(friction), func(s samples, i int) float64 {
			return math.Abs(s[friction][i]) - static*(l.constant+factor*s[load][i])
		})
	}
	if damping, _ := k["damping"].(float64); damping > 0 || l != (losses{}) {
		d.heats(name)
	}
	d.join(kind, name, first, second, k)
}

func (d *draft) pin(name, first, second string, k keys) {
	d.joint("revolute", name, first, second, losses{}, k)
}

func (d *draft) contact(name, first, second string, mu, restitution float64) {
	d.join("contact", name, first, second, keys{"mu": mu, "restitution": restitution})
	gap, normal, friction := d.watch(name, "gap"), d.watch(name, "normal"), d.watch(name, "friction")
	d.heats(name)
	d.require("sinking", name, fixed(depth), func(s samples, i int) float64 { return -s[gap][i] })
	d.require("pulling", name, forceAllowance(normal), func(s samples, i int) float64 { return -s[normal][i] })
	d.require("friction", name, forceAllowance(normal), func(s samples, i int) float64 {
		return math.Abs(s[friction][i]) - mu*max(s[normal][i], 0)
	})
}

func (d *draft) gear(name, first, second string, backlash, restitution float64, k keys) {
	if backlash > 0 {
		k["backlash"], k["restitution"] = backlash, restitution
		d.heats(name)
		d.confines(name, "gap", "tangential", 0, backlash)
	}
	d.join("gear", name, first, second, k)
}

func (d *draft) clutch(name, first, second, capacity string, static float64) {
	d.join("clutch", name, first, second, keys{"capacity": capacity, "static": static})
	torque, bound := d.watch(name, "torque"), d.watch(name, "capacity")
	d.heats(name)
	d.require("friction", name, forceAllowance(bound), func(s samples, i int) float64 { return math.Abs(s[torque][i]) - static*s[bound][i] })
}

// keepApart requires two bodies' outlines to overlap by no more than is allowed.
func (d *draft) keepApart(name, first string, a outline, second string, b outline, allowed float64) {
	placeA, placeB := d.placer(first, a), d.placer(second, b)
	d.require("overlap", name, fixed(allowed), func(s samples, i int) float64 {
		a, b := placeA(s, i), placeB(s, i)
		return max(a.reachInto(b), b.reachInto(a))
	})
}

// placer returns a function that gives a body's outline in the world, until its next call.
func (d *draft) placer(body string, o outline) func(s samples, i int) outline {
	if body == "ground" {
		return func(samples, int) outline { return o }
	}
	x, y, angle := d.watch(body, "O.x"), d.watch(body, "O.y"), d.watch(body, "angle")
	placed := outline{make([]vec, len(o.corners)), o.radius}
	return func(s samples, i int) outline {
		o.place(placed.corners, vec{X: s[x][i], Y: s[y][i]}, s[angle][i])
		return placed
	}
}
