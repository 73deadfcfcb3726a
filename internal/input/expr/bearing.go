package expr

import (
	"fmt"
	"strings"

	"github.com/pinion-mbd/pinion/internal/base/units"
)

// bearingChannel is the channel by which a bearing is found: every joint and support has it.
const bearingChannel = ".radial"

var bearingReducers = map[string]Reducer{"life": Life, "static_safety": StaticSafety}

// ofBearing checks life() or static_safety(), whose argument is a name, alone or in during().
func (c *Checker) ofBearing(s *Syntax, scope Scope, kind Reducer) (*Value, error) {
	named, narrowed := s.args[0], s.args[0]
	if named.kind == callSyntax && named.path[0].name == "during" && len(named.args) == 3 {
		named = named.args[0]
	}
	if named.kind != nameSyntax {
		return nil, fmt.Errorf("%q names no bearing: write a joint or a support, such as shaft.front", named)
	}
	name, err := c.Name(named, scope)
	if err != nil {
		return nil, err
	}
	load, err := scope.Lookup(name + bearingChannel)
	if err != nil {
		return nil, fmt.Errorf("%s needs a joint or a support, but %w", s, err)
	}
	if named != narrowed {
		times, err := c.checkAll(narrowed.args[1:], scope)
		if err != nil {
			return nil, err
		}
		if load, err = during(call{narrowed, append([]*Value{load}, times...), scope}); err != nil {
			return nil, err
		}
	}
	v := reduce(call{syntax: s}, kind, load)
	if v.dimension = (units.Dimension{}); kind == Life {
		v.dimension = units.Time
	}
	return v, nil
}

// bearingName returns the full name of the bearing of a Life or a StaticSafety.
func (v *Value) bearingName() string { return strings.TrimSuffix(v.args[0].name(), bearingChannel) }

// IsLife reports whether the value is a time that was worked out from a bearing's life, and so is best shown in hours.
func (v *Value) IsLife() bool {
	found := false
	walk(v, func(inner *Value) { found = found || inner.op == opReduction && inner.detail.reduction == Life })
	return found && v.dimension == units.Time
}
