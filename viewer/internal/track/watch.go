package track

import (
	"context"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// watcher looks at files a few times a second. Unlike a notification from the system, that also works on
// network drives, and with editors that save by putting a new file in the old one's place.
type watcher struct {
	changed atomic.Bool

	mutex sync.Mutex
	seen  map[string]stamp
}

// stamp is zero for a file that is missing.
type stamp struct{ modified, size int64 }

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}
	}
	return stamp{info.ModTime().UnixNano(), info.Size()}
}

// watch sets the files to look at, or with keep adds to them: a broken scene may not have named them all.
func (w *watcher) watch(paths []string, keep bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	old := w.seen
	if !keep || old == nil {
		w.seen = map[string]stamp{}
	}
	for _, path := range paths {
		known, found := old[path]
		if !found {
			known = stampOf(path)
		}
		w.seen[path] = known
	}
}

// look notes the present state of the files, and reports whether it is new.
func (w *watcher) look() bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	changed := false
	for path, known := range w.seen {
		w.seen[path] = stampOf(path)
		changed = changed || w.seen[path] != known
	}
	return changed
}

// run tells of a change once the files have come to rest, so that a half-written one is not read.
func (w *watcher) run(ctx context.Context) {
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for pending := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			changing := w.look()
			if pending && !changing {
				w.changed.Store(true)
			}
			pending = changing
		}
	}
}
