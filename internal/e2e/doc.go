// Package e2e tests the built program from outside: real processes, a private PostgreSQL and Chromium.
package e2e
