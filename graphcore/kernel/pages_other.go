//go:build !linux

package kernel

// PreferHugePages does nothing on this system.
func PreferHugePages[T any](_ []T) {}

// ExpectHugePages does nothing on this system.
func ExpectHugePages[T any](_ []T) {}
