package constraints

import (
	"math"

	"github.com/pinion-mbd/pinion/engine"
)

// siteTree is a node in a contact's tree of bounds. A leaf has a site, and any other node has inner ones.
type siteTree struct {
	zone      engine.Zone
	clearance engine.Func
	site      *touchSite
	inner     []*siteTree
}

// nearestSite is the best that a search has found so far.
type nearestSite struct {
	site *touchSite
	rank float64
}

// nearest returns the site that the channels describe.
func (t *siteTree) nearest(s *engine.State) *touchSite {
	var best nearestSite
	t.search(s, &best)
	return best.site
}

// search looks at the nearer nodes first, so that it can leave out most of those that are asleep.
func (t *siteTree) search(s *engine.State, best *nearestSite) {
	if t.site != nil {
		if rank := t.site.rank(s); best.site == nil || rank < best.rank || rank == best.rank && t.site.order < best.site.order {
			*best = nearestSite{t.site, rank}
		}
		return
	}
	near, far := t.inner[0], t.inner[1]
	nearBound, farBound := near.bound(s), far.bound(s)
	if farBound < nearBound {
		near, far, nearBound, farBound = far, near, farBound, nearBound
	}
	if best.site == nil || !(nearBound > best.rank) {
		near.search(s, best)
	}
	if !(farBound > best.rank) {
		far.search(s, best)
	}
}

// bound returns at most the least rank within a node.
func (t *siteTree) bound(s *engine.State) float64 {
	if !s.Asleep(t.zone) {
		return math.Inf(-1)
	}
	return t.clearance(s)
}
