package serve

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
)

// An address is that of a screen.
type address struct {
	path  string
	Query url.Values
}

// With returns the address with some keys changed: a key, then its value, and so on. An empty value removes its key.
func (a address) With(changes ...any) string {
	query := url.Values{}
	maps.Copy(query, a.Query)
	for change := range slices.Chunk(changes, 2) {
		key, value := fmt.Sprint(change[0]), fmt.Sprint(change[1])
		if query.Set(key, value); value == "" {
			query.Del(key)
		}
	}
	return (&url.URL{Path: a.path, RawQuery: query.Encode()}).String()
}

// A pager says which part of a list a screen shows.
type pager struct {
	First, Last, Total int    // counted from 1
	Previous, Next     string // the addresses of those pages, if there are such
}

// paged returns the page of a list that an address names, or the nearest that there is.
func paged[T any](list []T, size int, at address) ([]T, pager) {
	page, _ := strconv.Atoi(at.Query.Get("page"))
	page = max(min(page, (len(list)+size-1)/size), 1)
	p := pager{First: (page-1)*size + 1, Last: min(page*size, len(list)), Total: len(list)}
	if page > 1 {
		p.Previous = at.With("page", page-1)
	}
	if p.Last < p.Total {
		p.Next = at.With("page", page+1)
	}
	return list[p.First-1 : p.Last], p
}
