package relay

import (
	"context"
	"time"
)

const attempts = 5

// Deliver tries to send until it works, and returns the last error if it never does.
func Deliver(ctx context.Context, send func(context.Context) error) error {
	var err error
	for attempt := 0; attempt < attempts; attempt++ {
		if attempt > 0 {
			select {
			case <-ctx.Done():
				return ctx.Err()
			case <-time.After(time.Second << attempt):
			}
		}
		if err := send(ctx); err == nil {
			return nil
		}
	}
	return err
}
