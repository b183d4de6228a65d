package relay

import "sync"

// Quota counts each sender's messages until the next Reset.
type Quota struct {
	mu    sync.Mutex
	limit int
	used  map[string]int
}

func NewQuota(limit int) *Quota {
	return &Quota{limit: limit, used: map[string]int{}}
}

// Take reports whether the sender may send one more message.
func (q *Quota) Take(sender string) bool {
	q.mu.Lock()
	if q.used[sender] >= q.limit {
		q.mu.Unlock()
		return false
	}
	q.used[sender]++
	q.mu.Unlock()
	return true
}

func (q *Quota) Reset() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.used = map[string]int{}
}
