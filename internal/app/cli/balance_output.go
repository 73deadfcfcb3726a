package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

func describeBalance(p *page, scene *scenes.Scene, result *analysis.Balancing) {
	before := result.Before
	p.line("%s", scene.Title)
	if before.Turns > 0 {
		p.line("Over %s of %s at %s, from %s to %s", counted(before.Turns, "turn"), before.Shaft,
			units.Format(before.Speed, "rad/s"), seconds(before.From), seconds(before.To))
	} else {
		p.line("From %s to %s", seconds(before.From), seconds(before.To))
	}
	p.table("Counterweights", []string{"body", "plane", "radius", "mass", "angle"}, each(result.Weights, func(w analysis.Weight) []string {
		return []string{w.Body, units.Format(w.Plane, "m"), units.Format(w.Radius, "m"), units.Format(w.Mass, "kg"), units.Format(w.Angle, "rad")}
	}))
	describeOutcomes(p, result)
	describeShaking(p, result)
	describeOrders(p, result)
	describeRotors(p, result)
	p.table("Peak radial loads", []string{"bearing", "before", "after", "change", ""}, loadChangeRows(result))
	p.list("Notes", result.Notes)
	p.list("Warnings", result.Warnings)
	if result.TOML != "" {
		p.line("\nPaste this at the end of the scene:\n%s", strings.TrimRight(result.TOML, "\n"))
	}
}

// weightRounding is how many times the usual round-off is left by weights that are found and printed to ten digits.
const weightRounding = 30

// residue prints a value, as 0 if it is what such weights leave of the size before.
func residue(value, before float64, unit string) string {
	return beside(value, weightRounding*before, unit)
}

// forceSize is the force beside which others are round-off, even where there is none but that of the moment.
func forceSize(s *analysis.Shake) float64 { return max(s.Force.Peak, s.Moment.Peak/0.1) }

// momentSize is the moment beside which others are round-off, even where there is none but that of the force.
func momentSize(s *analysis.Shake) float64 { return max(s.Moment.Peak, s.Force.Peak*0.01) }

func describeOutcomes(p *page, result *analysis.Balancing) {
	p.table("RMS of the "+result.Aim.String()+", by trial runs", []string{"", "before", "after"}, each(result.Outcomes, func(o analysis.Outcome) []string {
		label := seconds(o.From) + " to " + seconds(o.To)
		if o.Speed.Name != "" {
			label = o.Speed.Name + " = " + o.Speed.Value
		}
		return []string{label, units.Format(o.Before, result.Aim.Unit()), residue(o.After, o.Before, result.Aim.Unit())}
	}))
}

func describeShaking(p *page, result *analysis.Balancing) {
	shakes, names := stages(result)
	before := result.Before
	about := "moment about " + cmp.Or(before.About, "the origin")
	if before.About == analysis.CentreOfMass {
		about = "moment about the centre of mass"
	}
	rows := [][]string{{"force, peak"}, {"force, RMS"}, {about + ", peak"}, {about + ", RMS"}, {"travel of the centre of mass in x, y, z"}}
	for _, s := range shakes {
		travel := each([]float64{s.Travel.X, s.Travel.Y, s.Travel.Z}, func(x float64) string { return residue(x, max(r3.Norm(before.Travel), 1e-3), "m") })
		for i, cell := range []string{
			residue(s.Force.Peak, forceSize(before), "N"), residue(s.Force.RMS, forceSize(before), "N"),
			residue(s.Moment.Peak, momentSize(before), "N*m"), residue(s.Moment.RMS, momentSize(before), "N*m"), strings.Join(travel, ", "),
		} {
			rows[i] = append(rows[i], cell)
		}
	}
	var heading []string
	if len(shakes) > 1 {
		heading = append([]string{""}, names...)
	}
	p.table("Shaking", heading, rows)
}

func describeOrders(p *page, result *analysis.Balancing) {
	shakes, names := stages(result)
	heading := []string{"order"}
	var listed []analysis.Order
	for i, shake := range shakes {
		heading, listed = append(heading, "force "+names[i], "moment "+names[i]), append(listed, shake.Orders...)
	}
	orders := slices.Compact(slices.Sorted(slices.Values(each(listed, func(o analysis.Order) float64 { return o.Order }))))
	rows := each(orders[:min(len(orders), 2*shownRows)], func(order float64) []string {
		row := []string{units.Number(order, 3)}
		for _, shake := range shakes {
			if i := slices.IndexFunc(shake.Orders, func(o analysis.Order) bool { return o.Order == order }); i >= 0 {
				row = append(row, residue(shake.Orders[i].Force.Peak, forceSize(result.Before), "N"),
					residue(shake.Orders[i].Moment.Peak, momentSize(result.Before), "N*m"))
			} else {
				row = append(row, "-", "-")
			}
		}
		return row
	})
	if p.table("Peaks by order", heading, rows); len(orders) > len(rows) {
		p.line("  and %d higher, which --json lists", len(orders)-len(rows))
	}
}

func describeRotors(p *page, result *analysis.Balancing) {
	shakes, names := stages(result)
	var rows [][]string
	for i, shake := range shakes {
		for _, r := range shake.Rotors {
			grade := "worse than G 4000"
			if !math.IsNaN(r.Grade) {
				grade = "G " + units.Number(r.Grade, 4)
			}
			if r.Static {
				grade += " (static only: the joint has no supports)"
			}
			tidy := func(value float64) string { return units.Number(math.Round(value*1e4)/1e4, 4) }
			rows = append(rows, []string{r.Body + " " + names[i], units.Format(r.Speed, "rad/s"),
				tidy(1e6*r.Unbalance) + " g*mm", tidy(1e6*r.Couple) + " g*mm*m", tidy(1000*r.Quality) + " mm/s", grade})
		}
	}
	p.table("Rotors (ISO 21940-11)", []string{"", "speed", "unbalance", "couple", "e*omega", "grade"}, rows)
}

// loadChange is one bearing without the weights and with them.
type loadChange struct{ before, after analysis.BearingLoad }

func loadChanges(result *analysis.Balancing) []loadChange {
	if result.After == nil {
		return nil
	}
	// The weights add only welds, so the bearings are the same.
	changes := make([]loadChange, len(result.LoadsBefore.Bearings))
	for i, before := range result.LoadsBefore.Bearings {
		changes[i] = loadChange{before, result.LoadsAfter.Bearings[i]}
	}
	return changes
}

func loadChangeRows(result *analysis.Balancing) [][]string {
	changes, labels := worstCopies(loadChanges(result),
		func(c loadChange) string { return c.before.Name }, func(c loadChange) float64 { return c.after.Radial.Peak })
	var rows [][]string
	for i, c := range changes {
		before, after, change := c.before.Radial.Peak, c.after.Radial.Peak, "-"
		if before > 1e-6 && !c.before.Doubt.Unbounded() && !c.after.Doubt.Unbounded() {
			change = fmt.Sprintf("%+d%%", int(math.Round(100*(after/before-1))))
		}
		rows = append(rows, []string{labels[i], marked(before, after, "N", c.before.Doubt), marked(after, weightRounding*before, "N", c.after.Doubt),
			change, cmp.Or(c.after.Doubt.String(), c.before.Doubt.String())})
	}
	return rows
}

type balanceJSON struct {
	Weights  []weightJSON     `json:"weights"`
	Before   *shakeJSON       `json:"before"`
	After    *shakeJSON       `json:"after,omitempty"`
	Bearings []loadChangeJSON `json:"bearings,omitempty"`
	Least    string           `json:"least,omitempty"`
	Outcomes []aimJSON        `json:"outcomes,omitempty"`
	TOML     string           `json:"toml,omitempty"`
	Notes    []string         `json:"notes"`
	Warnings []string         `json:"warnings"`
}

type aimJSON struct {
	At     string `json:"at,omitempty"`
	From   number `json:"from"`
	To     number `json:"to"`
	Before number `json:"before"`
	After  number `json:"after"`
}

type weightJSON struct {
	Body   string `json:"body"`
	Plane  number `json:"plane"`
	Mass   number `json:"mass"`
	Angle  number `json:"angle"`
	Radius number `json:"radius"`
}

type loadChangeJSON struct {
	Name   string      `json:"name"`
	Before bearingJSON `json:"before"`
	After  bearingJSON `json:"after"`
}

type shakeJSON struct {
	From   number      `json:"from"`
	To     number      `json:"to"`
	Shaft  string      `json:"shaft"`
	Turns  int         `json:"turns"`
	Speed  number      `json:"speed"`
	Force  spreadJSON  `json:"force"`
	Moment spreadJSON  `json:"moment"`
	About  string      `json:"about,omitempty"`
	Orders []orderJSON `json:"orders"`
	Rotors []rotorJSON `json:"rotors"`
	Travel []number    `json:"travel"`
	Path   [][]number  `json:"path"`
}

type orderJSON struct {
	Order     number   `json:"order"`
	Force     number   `json:"force"`
	Moment    number   `json:"moment"`
	ForceXYZ  []number `json:"force_xyz"`
	MomentXYZ []number `json:"moment_xyz"`
}

type rotorJSON struct {
	Body      string `json:"body"`
	Speed     number `json:"speed"`
	Mass      number `json:"mass"`
	Unbalance number `json:"unbalance"`
	Couple    number `json:"couple"`
	Quality   number `json:"quality"`
	Grade     number `json:"grade"`
	Static    bool   `json:"static_only"`
}

func vectorJSON(v r3.Vec) []number { return numbers(v.X, v.Y, v.Z) }

func newBalanceJSON(result *analysis.Balancing) balanceJSON {
	least := ""
	if len(result.Outcomes) > 0 {
		least = aimWords[result.Aim]
	}
	return balanceJSON{
		Least: least, Outcomes: each(result.Outcomes, func(o analysis.Outcome) aimJSON {
			return aimJSON{o.Speed.Value, number(o.From), number(o.To), number(o.Before), number(o.After)}
		}),
		Before: newShakeJSON(result.Before), After: newShakeJSON(result.After),
		TOML: result.TOML, Notes: orEmpty(result.Notes), Warnings: orEmpty(result.Warnings),
		Weights: each(result.Weights, func(w analysis.Weight) weightJSON {
			return weightJSON{w.Body, number(w.Plane), number(w.Mass), number(w.Angle), number(w.Radius)}
		}),
		Bearings: each(loadChanges(result), func(c loadChange) loadChangeJSON {
			return loadChangeJSON{c.before.Name, newBearingJSON(c.before), newBearingJSON(c.after)}
		}),
	}
}

func newShakeJSON(s *analysis.Shake) *shakeJSON {
	if s == nil {
		return nil
	}
	shake := &shakeJSON{
		From: number(s.From), To: number(s.To), Shaft: s.Shaft, About: s.About, Turns: s.Turns, Speed: number(s.Speed), Travel: vectorJSON(s.Travel),
		Force: newSpreadJSON(s.Force, s.Doubt), Moment: newSpreadJSON(s.Moment, s.Doubt),
		Orders: each(s.Orders, func(o analysis.Order) orderJSON {
			return orderJSON{number(o.Order), number(o.Force.Peak), number(o.Moment.Peak), vectorJSON(o.Force.Amplitude), vectorJSON(o.Moment.Amplitude)}
		}),
		Rotors: each(s.Rotors, func(r analysis.Rotor) rotorJSON {
			return rotorJSON{r.Body, number(r.Speed), number(r.Mass), number(r.Unbalance), number(r.Couple), number(r.Quality), number(r.Grade), r.Static}
		}),
	}
	const pathStride = 5
	for points := range slices.Chunk(s.Path, pathStride) {
		shake.Path = append(shake.Path, vectorJSON(points[0]))
	}
	return shake
}
