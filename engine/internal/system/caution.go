package system

// Caution warns, once for its part, when its margin is below 0 at the end of a step.
type Caution struct {
	Part    string
	Margin  Func
	Message func(*State) string
}
