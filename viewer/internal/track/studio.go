package track

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
)

// newsInterval is how often a long run hands out what it has so far.
const newsInterval = 250 * time.Millisecond

// Job is a scene to run.
type Job struct {
	// Serial tells one job from the next. Open is called again only when Edition changes.
	Serial, Edition int
	Open            func() (*scenes.Source, error)
	// Study says how to build the scene. Its Source is what Open gives.
	analysis.Study
	Plots [][]string
}

// Outcome is the latest news of a job: its record, or why there is none.
type Outcome struct {
	Serial, Edition int
	Record          *Record
	Err             error
}

// Request asks for the frame of a record at a time, moved by hand if Pull is not nil.
type Request struct {
	Record *Record
	Time   float64
	Pull   *Pull
}

type answer struct {
	record *Record
	frame  *rig.Frame
}

// Studio does all the solving in the background. None of its methods but Close waits, and a job or a
// request that has not been begun gives way to a later one.
type Studio struct {
	jobs     chan Job
	requests chan Request
	asked    Request
	outcome  atomic.Pointer[Outcome]
	answer   atomic.Pointer[answer]
	watcher  watcher

	stop    context.CancelFunc
	workers sync.WaitGroup
}

// NewStudio starts a studio.
func NewStudio() *Studio {
	ctx, stop := context.WithCancel(context.Background())
	s := &Studio{jobs: make(chan Job, 1), requests: make(chan Request, 1), stop: stop}
	s.workers.Go(func() { s.runJobs(ctx) })
	s.workers.Go(func() { s.serveFrames(ctx) })
	s.workers.Go(func() { s.watcher.run(ctx) })
	return s
}

// Close stops the studio.
func (s *Studio) Close() {
	s.stop()
	s.workers.Wait()
}

// post leaves a value in a mailbox of one, in place of any that is there. There is only one sender.
func post[T any](mailbox chan T, value T) {
	select {
	case <-mailbox:
	default:
	}
	mailbox <- value
}

// Load begins a job.
func (s *Studio) Load(job Job) { post(s.jobs, job) }

// Outcome returns the latest news of any job, or nil.
func (s *Studio) Outcome() *Outcome { return s.outcome.Load() }

// Saved reports, once, that a file of the scene has changed.
func (s *Studio) Saved() bool { return s.watcher.changed.Swap(false) }

// Ask asks for a frame.
func (s *Studio) Ask(request Request) {
	if request != s.asked {
		s.asked = request
		post(s.requests, request)
	}
}

// Answer returns the latest frame with the record that it is of, or nils.
func (s *Studio) Answer() (*Record, *rig.Frame) {
	if a := s.answer.Load(); a != nil {
		return a.record, a.frame
	}
	return nil, nil
}

func (s *Studio) serveFrames(ctx context.Context) {
	var seeker Seeker
	for {
		select {
		case <-ctx.Done():
			return
		case r := <-s.requests:
			if r.Pull != nil {
				s.answer.Store(&answer{r.Record, seeker.Pulled(r.Record, r.Time, *r.Pull)})
			} else {
				s.answer.Store(&answer{r.Record, seeker.Frame(r.Record, r.Time)})
			}
		}
	}
}

func (s *Studio) runJobs(ctx context.Context) {
	var source *scenes.Source
	edition := -1
	for {
		select {
		case <-ctx.Done():
			return
		case job := <-s.jobs:
			var err error
			if source == nil || job.Edition != edition {
				source, err = job.Open()
				edition = job.Edition
			}
			if err == nil {
				err = s.runJob(ctx, job, source)
			}
			if err != nil {
				s.outcome.Store(&Outcome{Serial: job.Serial, Edition: job.Edition, Err: err})
			}
		}
	}
}

// runJob gives way to a later job only after it has given some news, or a moving slider would show nothing.
func (s *Studio) runJob(ctx context.Context, job Job, source *scenes.Source) error {
	job.Source = source
	scene, err := job.Build()
	s.watcher.watch(source.Files(), err != nil)
	if err != nil {
		return err
	}
	survey, err := NewSurvey(scene, job.Plots)
	if err != nil {
		return err
	}
	tell := func(r *Record) { s.outcome.Store(&Outcome{Serial: job.Serial, Edition: job.Edition, Record: r}) }
	for told := time.Now(); ctx.Err() == nil && survey.Step(); breathe() {
		if time.Since(told) > newsInterval {
			tell(survey.Record())
			if told = time.Now(); len(s.jobs) > 0 {
				return nil
			}
		}
	}
	record := survey.Record()
	tell(record)
	if measured := s.measure(ctx, *record); measured != nil {
		tell(measured)
	}
	return nil
}

// measure returns the record with its results, or nil if a later job comes first.
func (s *Studio) measure(ctx context.Context, record Record) *Record {
	record.Results = []Result{}
	if len(record.Scene.Measures)+len(record.Scene.Checks) == 0 {
		return &record
	}
	ctx, giveWay := context.WithCancel(ctx)
	defer giveWay()
	began := time.Now()
	// The record already says why a run stops, and the results so far are still good.
	result, _ := analysis.Run(ctx, record.Scene, analysis.Options{Progress: func(float64) {
		if breathe(); len(s.jobs) > 0 && time.Since(began) > newsInterval/5 {
			giveWay()
		}
	}})
	if ctx.Err() != nil {
		return nil
	}
	if result != nil {
		record.Results, record.Warnings = results(result), result.Warnings
	}
	return &record
}

func results(run *analysis.Result) []Result {
	all := []Result{}
	for _, measure := range run.Measures {
		all = append(all, Result{Name: measure.Name, Value: measure.Text})
	}
	failed := run.Failed()
	for _, name := range failed {
		all = append(all, Result{Name: name, Value: "fails", Failed: true})
	}
	if len(run.Checks) > 0 && !slices.ContainsFunc(run.Checks, func(v analysis.Verdict) bool { return !v.Holds }) {
		all = append(all, Result{Name: "checks", Value: "all hold"})
	}
	return all
}

var lastBreath atomic.Int64

// breathe lets a browser draw. It has one thread, which a goroutine keeps until it sleeps.
func breathe() {
	const longest = 12 * time.Millisecond
	if runtime.GOOS == "js" && time.Now().UnixNano()-lastBreath.Load() > int64(longest) {
		time.Sleep(time.Millisecond)
		lastBreath.Store(time.Now().UnixNano())
	}
}
