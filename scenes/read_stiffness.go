package scenes

import (
	"math"

	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// isRigid reports whether a stiffness is infinite. It may use the name inf, so that a parameter can choose between
// an elastic part and a rigid one.
func (r reader) isRigid() bool {
	names := r.scope.names(false)
	names.infinity = expr.Quantity(math.Inf(1), units.Unit{Dimension: dimensionOf(r.unit), Scale: 1})
	v := r.expression(names)
	if v == nil {
		return false
	}
	number, isConstant := v.Constant()
	return isConstant && math.IsInf(number, 1)
}
