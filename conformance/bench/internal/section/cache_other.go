//go:build !linux

package section

func dropFromCache(string) error { return nil }
