// Package lru caches immutable values up to a total weight, since one may be a thousand times the size of another.
package lru

import (
	"container/list"
	"sync"
)

// Cache drops the values that were used longest ago. It is safe for concurrent use.
type Cache[K comparable, V any] struct {
	mu      sync.Mutex
	spare   int
	order   list.List
	entries map[K]*entry[V]
}

type entry[V any] struct {
	value  V
	weight int
	place  *list.Element
}

// New returns a cache that holds up to a total weight.
func New[K comparable, V any](capacity int) *Cache[K, V] {
	return &Cache[K, V]{spare: capacity, entries: map[K]*entry[V]{}}
}

// Get returns a cached value.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e, ok := c.entries[key]; ok {
		c.order.MoveToFront(e.place)
		return e.value, true
	}
	return value, false
}

// Put adds a value, unless the key is already there. The newest value stays, however heavy.
func (c *Cache[K, V]) Put(key K, value V, weight int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.entries[key] != nil {
		return
	}
	c.entries[key] = &entry[V]{value, weight, c.order.PushFront(key)}
	for c.spare -= weight; c.spare < 0 && c.order.Len() > 1; {
		oldest, _ := c.order.Remove(c.order.Back()).(K)
		c.spare += c.entries[oldest].weight
		delete(c.entries, oldest)
	}
}
