// Package engine assembles rigid-body mechanisms and integrates their motion.
//
// A [Builder] collects bodies and parts and compiles them to an immutable [Model]. [Model.Start] assembles
// the model and returns a [Simulation], which is stepped; each step can be read at any instant as a [State],
// most simply through a [Channel].
//
// A program can also close a loop round a run, with [Builder.AddInput], [Simulation.StepTo] and
// [Simulation.SetInput]; start one from a [Snapshot]; and ask a State for its mass matrix or its [Linear] equations.
//
// The engine knows joints, scalar rows and forces, and no particular machine part. The packages constraints
// and forces build the parts from these, and other modules can do the same by implementing [Part].
//
// All values are in SI units and radians. Vectors are in world axes unless their comment says otherwise.
package engine
