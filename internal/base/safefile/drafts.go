package safefile

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"sync"
)

// A draftSet holds the files that are being written beside their destinations.
type draftSet struct {
	mutex     sync.Mutex
	open      map[*os.File]bool
	abandoned bool
}

var drafts draftSet

// Abandon removes every file that is not yet committed, and refuses new ones. It is for a program that must end
// without running its deferred calls, and may be called from any goroutine.
func Abandon() { drafts.abandon() }

func (d *draftSet) abandon() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.abandoned = true
	for file := range d.open {
		_ = file.Close() // Windows cannot remove an open file.
		_ = os.Remove(file.Name())
	}
}

// create opens a draft in a folder, whose name is empty or ends in a separator.
func (d *draftSet) create(folder string) (*os.File, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.abandoned {
		return nil, errors.New("the program is ending")
	}
	// os.CreateTemp would make the file private; this respects the user's umask.
	file, err := os.OpenFile(fmt.Sprintf("%s.pinion-%016x.part", folder, rand.Uint64()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	if d.open == nil {
		d.open = map[*os.File]bool{}
	}
	d.open[file] = true
	return file, nil
}

func (d *draftSet) place(file *os.File, target string) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	err := os.Rename(file.Name(), target)
	if err == nil {
		delete(d.open, file)
	}
	return err
}

func (d *draftSet) remove(file *os.File) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	_ = os.Remove(file.Name())
	delete(d.open, file)
}
