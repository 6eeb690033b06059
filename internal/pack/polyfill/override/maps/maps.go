// Package maps overrides the functions that the runtime implements.
package maps

// Clone is [maps.Clone].
func Clone[M ~map[K]V, K comparable, V any](m M) M {
	if m == nil {
		return nil
	}
	clone := make(M, len(m))
	for key, value := range m {
		clone[key] = value
	}
	return clone
}
