// Package analysis runs scenes to answer design questions.
//
// [Run] gives a scene's measures and checks, [Loads] its bearing loads and lives, [Shaking] its unbalance, and
// [FourBars] the class of its linkages. [Balance], [BalanceFor], [Sweep], [Solve], [Optimise] and [Fit] build the scene
// again and again, from a [Study], and so need its text.
//
// A model built in Go goes in a [scenes.Scene] with a Duration. [Run], [Loads] and [Shaking] take that, and
// [BalanceBuilt] finds its counterweights.
//
// All values are in SI units, and NaN stands for a value that there is none of. Peaks, means and times are found on
// the solver's continuous output, so no result depends on the output interval. Every function that runs a scene ends
// early, with the context's error, when its context does.
package analysis
