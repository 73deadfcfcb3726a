// Package touch finds where two outlines in one plane touch.
//
// A solver needs gaps that are smooth, and one for each place that can touch at the same time. So
// one outline is taken apart into probes (discs, corners, arcs and flats), and the other into
// chains: stretches that a probe can touch at only one place. Each probe and chain make a [Pair]
// with one gap. A chain is in turn a cycle of features (lines, circles and cubics), and the gap is
// smooth for as long as one feature is held, even past that feature's ends.
package touch
