// Package stress runs seeded random scenes with friction and impacts. Each is an ordinary mechanism, so it must run to
// its end and keep these invariants at every sample:
//
//   - energy: the balance's error is a tiny share of the energy that changes hands
//   - heat: no part's heat falls
//   - sinking: no gap is negative, and no joint is past a limit
//   - pulling: contacts, stops and teeth only push
//   - friction: friction stays within its bound
//   - overlap: outlines, placed from their bodies' poses with none of the engine's geometry, stay out of each other
//
// It also runs random elastic shafts, which must balance their energy, converge as their segments double, tend to the
// rigid loads as they stiffen, and be the same with the scene turned or a joint's bodies swapped.
//
// The flag -seeds sets how many scenes of each class are run. A failure prints its scene.
package stress
