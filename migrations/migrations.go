// Package migrations embeds the database's schema. Each file runs in a transaction of its own.
// There are no down migrations, and a released file is never edited.
package migrations

import "embed"

// Files are the migrations, named for golang-migrate.
//
//go:embed *.sql
var Files embed.FS
