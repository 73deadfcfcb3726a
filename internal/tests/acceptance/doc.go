// Package acceptance holds the built-in scenes of the three real mechanisms to figures that were
// worked out without the engine. It has only tests and benchmarks.
package acceptance
