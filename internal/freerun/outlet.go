package freerun

// outletSize is some minutes of a busy cell's log.
const outletSize = 8192

// Outlet hands values to a writer on a goroutine of its own, so that a full pipe or
// a slow disk costs values and never a slot.
type Outlet[T any] struct {
	queue   chan T
	ended   chan struct{}
	dropped int
	err     error
}

// NewOutlet starts an outlet. write is told whether more is waiting. After its first
// error, failed is called and nothing more is written.
func NewOutlet[T any](write func(value T, more bool) error, failed func()) *Outlet[T] {
	o := &Outlet[T]{queue: make(chan T, outletSize), ended: make(chan struct{})}
	go func() {
		defer close(o.ended)
		for value := range o.queue {
			if o.err = write(value, len(o.queue) > 0); o.err != nil {
				failed()
				return
			}
		}
	}()
	return o
}

// Put is for one goroutine, and never waits.
func (o *Outlet[T]) Put(value T) {
	select {
	case o.queue <- value:
	default:
		o.dropped++
	}
}

// Close waits until what is queued has been written.
func (o *Outlet[T]) Close() (dropped int, err error) {
	close(o.queue)
	<-o.ended
	return o.dropped, o.err
}
