// Package polltest waits for what a test can learn only by asking again.
package polltest

import "time"

// Within asks at each interval until something holds, and reports whether it did before the limit.
func Within(limit, interval time.Duration, holds func() bool) bool {
	for deadline := time.Now().Add(limit); !holds(); time.Sleep(interval) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}
