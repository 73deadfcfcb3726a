package cli

import "github.com/pinion-mbd/pinion/analysis"

type loadsJSON struct {
	From     number        `json:"from"`
	To       number        `json:"to"`
	Bearings []bearingJSON `json:"bearings"`
	Gears    []gearJSON    `json:"gears"`
	Drives   []driveJSON   `json:"drives"`
	Warnings []string      `json:"warnings"`
	Stopped  *stopJSON     `json:"stopped,omitempty"`
}

// spreadJSON has a null peak where that is unbounded, so that no script takes it for an ordinary number.
type spreadJSON struct {
	Peak     *number `json:"peak"`
	PeakTime number  `json:"peak_time"`
	Mean     number  `json:"mean"`
	RMS      number  `json:"rms"`
}

type bearingJSON struct {
	Name   string     `json:"name"`
	Kind   string     `json:"kind"`
	Radial spreadJSON `json:"radial"`
	Axial  spreadJSON `json:"axial"`
	Tilt   number     `json:"tilting_moment"`
	*dutyJSON
	Static     *staticJSON `json:"static,omitempty"`
	Doubts     []string    `json:"doubts"`
	TiltDoubts []string    `json:"tilting_doubts"`
}

type dutyJSON struct {
	Speed       number   `json:"speed"`
	Revolutions number   `json:"revolutions"`
	Oscillating bool     `json:"oscillating"`
	Swing       number   `json:"swing,omitempty"`
	Equivalent  number   `json:"equivalent_load"`
	Thrust      number   `json:"peak_thrust"`
	Rating      number   `json:"rating,omitempty"`
	Life        number   `json:"l10_revolutions"`
	LifeTime    number   `json:"l10_seconds"`
	Notes       []string `json:"notes"`
}

type staticJSON struct {
	Rating     number   `json:"rating"`
	Equivalent number   `json:"equivalent_load"`
	Safety     number   `json:"safety"`
	Notes      []string `json:"notes"`
}

type gearJSON struct {
	Name       string     `json:"name"`
	Tangential spreadJSON `json:"tangential"`
	Separating spreadJSON `json:"separating"`
	Doubts     []string   `json:"doubts"`
}

type driveJSON struct {
	Name      string     `json:"name"`
	Effort    spreadJSON `json:"effort"`
	Power     spreadJSON `json:"power"`
	NetEffort number     `json:"net_effort"`
	NetPower  number     `json:"net_power"`
	Doubts    []string   `json:"doubts"`
}

func newSpreadJSON(s analysis.Spread, doubt analysis.Doubt) spreadJSON {
	spread := spreadJSON{PeakTime: number(s.Time), Mean: number(s.Mean), RMS: number(s.RMS)}
	if !doubt.Unbounded() {
		spread.Peak = new(number(s.Peak))
	}
	return spread
}

func newLoadsJSON(table *analysis.LoadTable, err error) loadsJSON {
	return loadsJSON{
		From: number(table.From), To: number(table.To), Warnings: orEmpty(table.Warnings), Stopped: newStopJSON(table.To, err),
		Bearings: each(table.Bearings, newBearingJSON),
		Gears: each(table.Gears, func(g analysis.GearLoad) gearJSON {
			return gearJSON{g.Name, newSpreadJSON(g.Tangential, g.Doubt), newSpreadJSON(g.Separating, g.Doubt), orEmpty(g.Doubt.Names())}
		}),
		Drives: each(table.Drives, func(d analysis.DriveLoad) driveJSON {
			return driveJSON{d.Name, newSpreadJSON(d.Effort, d.Doubt), newSpreadJSON(d.Power, d.Doubt), number(d.NetEffort), number(d.NetPower), orEmpty(d.Doubt.Names())}
		}),
	}
}

func newBearingJSON(b analysis.BearingLoad) bearingJSON {
	bearing := bearingJSON{
		Name: b.Name, Kind: b.Kind, Radial: newSpreadJSON(b.Radial, b.Doubt), Axial: newSpreadJSON(b.Axial, b.Doubt),
		Tilt: number(b.Tilt), Doubts: orEmpty(b.Doubt.Names()), TiltDoubts: orEmpty(b.TiltDoubt.Names()),
	}
	if d := b.Duty; d != nil {
		bearing.dutyJSON = &dutyJSON{
			Speed: number(d.Speed), Revolutions: number(d.Revolutions), Oscillating: d.Oscillating, Swing: number(d.Swing), Thrust: number(d.Thrust),
			Equivalent: number(d.Equivalent), Rating: number(d.Rating), Life: number(d.Life), LifeTime: number(d.LifeTime), Notes: orEmpty(d.Notes),
		}
	}
	if s := b.Static; s != nil {
		bearing.Static = &staticJSON{number(s.Rating), number(s.Equivalent), number(s.Safety), orEmpty(s.Notes)}
	}
	return bearing
}
