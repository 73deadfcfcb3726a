package scenes

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/internal/input/expr"
)

// A lazy value is worked out when it is first needed, so that a scene may be written in any order.
type lazy[T any] struct {
	value                 T
	working, done, failed bool
}

// get returns the value, calling work the first time. work reports its own mistakes.
func (z *lazy[T]) get(l *loader, name string, work func() (T, bool)) (T, error) {
	var none T
	switch {
	case z.working:
		circle := append(slices.Clone(l.waiting[max(slices.Index(l.waiting, name), 0):]), name)
		return none, fmt.Errorf("%s depends on itself (%s): give one of these a value of its own", name, clipped(strings.Join(circle, " -> ")))
	case z.done:
	case len(l.waiting) >= maxChain:
		return none, l.pastLimit(fmt.Errorf("more than the limit of %d definitions each wait for the next: shorten the chain, or write the first links first", maxChain))
	default:
		l.waiting, z.working = append(l.waiting, name), true
		value, ok := work()
		l.waiting, z.working = l.waiting[:len(l.waiting)-1], false
		z.value, z.done, z.failed = value, true, !ok
	}
	if z.failed {
		return none, errReported
	}
	return z.value, nil
}

// A definition gives a name to a value: a parameter, a signal, a state or a measure.
type definition struct {
	scope *scope
	node  *node
	// early is the refusal to give until all the parts have their channels, or nil if the value needs none.
	early func() error
	work  func() (*expr.Value, bool)
	value lazy[*expr.Value]
}

func (d *definition) name() string { return d.scope.prefix + d.node.Key }

// get returns the value for an expression that uses it.
func (d *definition) get() (*expr.Value, error) {
	d.scope.loader.used[d.node] = true
	return d.evaluate()
}

func (d *definition) evaluate() (*expr.Value, error) {
	if d.value.done && !d.value.failed {
		return d.value.value, nil
	}
	if d.early != nil {
		if err := d.early(); err != nil {
			return nil, err
		}
	}
	return d.value.get(d.scope.loader, d.name(), d.work)
}
