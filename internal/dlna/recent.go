package dlna

import "sync"

// recent is a map that clients cannot grow without end. It keeps at least the keep
// entries that were last put, and at most twice as many.
type recent[K comparable, V any] struct {
	keep int

	mu           sync.Mutex
	newer, older map[K]V
}

func (r *recent[K, V]) get(key K) (value V, ok bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if value, ok = r.newer[key]; !ok {
		value, ok = r.older[key]
	}
	return value, ok
}

func (r *recent[K, V]) put(key K, value V) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.newer == nil || len(r.newer) >= r.keep {
		r.older, r.newer = r.newer, map[K]V{}
	}
	r.newer[key] = value
}
