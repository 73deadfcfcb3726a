package engine

import "github.com/pinion-mbd/pinion/engine/internal/constraint"

// Yields reports whether two bodies are held to each other only through something elastic: a beam, a joint with play,
// or the elastic rows of a mount. It knows of what has been added so far, so add those first.
func (b *Builder) Yields(first, second Body) bool {
	m := b.model
	leader := map[Body]Body{}
	find := func(body Body) Body {
		for next, led := leader[body]; led; next, led = leader[body] {
			if further, led := leader[next]; led {
				leader[body] = further
			}
			body = next
		}
		return body
	}
	join := func(one, other Body) {
		if one, other = find(one), find(other); one != other {
			leader[other] = one
		}
	}
	var soft [][2]Body
	for _, joint := range m.joints {
		if len(joint.Play) > 0 {
			soft = append(soft, [2]Body{joint.First.Body, joint.Second.Body})
		}
	}
	set := &m.system.Set
	for i := range set.Rows {
		if row, links := &set.Rows[i], set.Owner(int32(i)).Links; row.Kind == constraint.TwoSided && row.Elastic() && !row.Integrated && !row.Preloaded && len(links) == 2 {
			soft = append(soft, [2]Body{Body(links[0]), Body(links[1])})
		}
	}
	if len(soft) == 0 {
		return false
	}
	for _, joint := range m.joints {
		if len(joint.Play) == 0 {
			join(joint.First.Body, joint.Second.Body)
		}
	}
	if find(first) == find(second) {
		return false
	}
	for _, pair := range soft {
		join(pair[0], pair[1])
	}
	return find(first) == find(second)
}
