package constraints

// Describe implements [Describer].
func (k Contact) Describe() Description {
	return Description{Touches: []Touch{{
		First: k.First.Body, Second: k.Second.Body,
		At: [3]string{k.Name + ".x", k.Name + ".y", k.Name + ".z"}, Gap: k.Name + ".gap", Grip: frictionGrip(k.Name, "normal"),
	}}}
}
