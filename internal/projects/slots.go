package projects

import (
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"runtime/debug"
	"time"
)

// slots limit the calculations that run at once. Every one starts in a quick slot. One that proves long gives
// that up and waits for a long one, so however many long runs there are, a quick save finds a slot.
type slots struct{ quick, long chan struct{} }

func newSlots(quick, long int) slots {
	return slots{quick: make(chan struct{}, quick), long: make(chan struct{}, long)}
}

// The cores belong to the process, so all its stores share these. There are more quick slots than cores,
// so that a save which takes a second does not hold up one that takes a millisecond.
var processSlots = newSlots(2*runtime.GOMAXPROCS(0)+2, runtime.GOMAXPROCS(0))

// turn is one piece of work's hold on a slot. Its clock runs only while it has one.
type turn struct {
	ctx     context.Context
	slots   slots
	overrun func()
	left    time.Duration

	held  chan struct{}
	since time.Time
	clock *time.Timer
}

func (t *turn) take(pool chan struct{}) error {
	t.release()
	select {
	case pool <- struct{}{}:
		t.held, t.since = pool, time.Now()
		t.clock = time.AfterFunc(t.left, t.overrun)
		return nil
	case <-t.ctx.Done():
		return t.ctx.Err()
	}
}

func (t *turn) release() {
	if t.held == nil {
		return
	}
	t.clock.Stop()
	t.left -= time.Since(t.since)
	<-t.held
	t.held = nil
}

// becomeLong moves the work to a long slot, once there is one.
func (t *turn) becomeLong() error { return t.take(t.slots.long) }

// within does work in a slot, and fails it if it panics or overruns. It returns as soon as the work's context
// ends, with the cause. The work must then stop by itself, and keeps its slot until it has.
func within[T any](ctx context.Context, s slots, limit time.Duration, work func(*turn) (*T, error)) (*T, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	t := &turn{ctx: ctx, slots: s, left: limit, overrun: func() {
		cancel(fmt.Errorf("it ran for more than %g seconds. Shorten the duration, or have fewer design cases",
			limit.Seconds()))
	}}
	var result *T
	finished := make(chan error, 1)
	go func() {
		finished <- Contain(func() (err error) {
			defer t.release()
			if err = t.take(s.quick); err == nil {
				result, err = work(t)
			}
			// On a busy machine the work can end before the clock's alarm has had its turn.
			if err == nil && time.Since(t.since) > t.left {
				t.overrun()
				result, err = nil, ctx.Err()
			}
			return err
		})
	}()
	select {
	case err := <-finished:
		if err != nil && ctx.Err() != nil {
			err = context.Cause(ctx)
		}
		return result, err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// Contain turns a panic into the failure of this one piece of work.
func Contain(work func() error) (failure error) {
	defer func() {
		if cause := recover(); cause != nil {
			slog.Error("calculation panicked", "cause", fmt.Sprint(cause), "stack", string(debug.Stack()))
			failure = fmt.Errorf("a fault in the program stopped it (%.200v)", cause)
		}
	}()
	return work()
}
