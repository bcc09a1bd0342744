// Package architecture has only the test that keeps imports pointing one way.
package architecture
