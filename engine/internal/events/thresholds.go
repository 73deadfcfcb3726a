package events

const (
	// LookaheadsPerStep keeps the widest gap between a step's stages near one row's Lookahead.
	LookaheadsPerStep = 4
	// lookaheadGrace lets a Lookahead shrink a little within a step without calling for a search.
	lookaheadGrace = 1.1
	// safeRanges is how many times the range of its samples a guard must stay above its floor, to need no closer
	// look. A few samples of a fast wave can all miss its troughs.
	safeRanges = 4
	// driftErrors is how many times the tolerance a row that others hold still may move, by their errors alone.
	driftErrors = 30
)

// The search of a step, panel by panel.
const (
	// mostPanels bounds the search in one step. The step is cut short where the search has got to.
	mostPanels = 200
	// finestPanel is the share of the widest at which halving stops, as a guard that jumps is never smooth.
	finestPanel = 1.0 / (1 << 14)
	// leastPanel is the share of the time below which a panel's samples would no longer fall at distinct times.
	leastPanel = 100 * timeRounding
	// lastSliver is the share of a panel's width that is too little to leave over at the step's end.
	lastSliver = 1e-9
	// A guard is smooth on a panel if its polynomial's error is below smoothShare of its range, or below its
	// distance from its floor over marginOverError.
	smoothShare     = 0.01
	marginOverError = 100
)

// Locating an event.
const (
	// locateAim is how far past its level, in slacks, a guard is aimed at, so that the event is surely behind.
	locateAim = 5e-4
	// timeRounding is the share of the time to which a bracket can be narrowed.
	timeRounding = 4e-16
	// mostRelocations bounds how often an event is located again for a guard that the samples missed.
	mostRelocations = 8
)

// The search for pulses.
const (
	// probesPerRun sets the shortest pulse that is sure to be seen, as a share of the run.
	probesPerRun = 2000
	// hiddenShare is how far a probe may lie from a smooth curve through the step, as a share of the function's
	// size there, and hiddenFloor the distance that is only rounding.
	hiddenShare = 1e-3
	hiddenFloor = 1e-12
)

// Zones.
const (
	// alwaysAwake is the clearance, as a share of a zone's size, within which it never sleeps. It is far more than a
	// step's error, and than the depth to which a contact looks for the way that it was entered.
	alwaysAwake = 0.02
	// sleepOverWake is how much more clearance it takes to fall asleep than to stay so, which keeps a zone from
	// changing with every step.
	sleepOverWake = 1.5
	// staleShare is how much of a clearance may have been used up before it is read again.
	staleShare = 0.1
	// A step is planned for plannedSpeedup times the last one's top speed. Between its stages a speed may reach
	// unseenSpeedup times the highest that they show.
	plannedSpeedup = 1.5
	unseenSpeedup  = 1.1
)
