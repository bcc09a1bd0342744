// Package migrations embeds the database's schema. Each file runs in a transaction of its own.
// There are no down migrations, and a released file is never edited.
package migrations

import (
	"embed"
	"io/fs"
	"strconv"
	"strings"
)

// Files are the migrations, named for golang-migrate.
//
//go:embed *.sql
var Files embed.FS

// Migration is one file.
type Migration struct {
	Version int
	SQL     string
}

// All returns the migrations in order.
func All() []Migration {
	// Embedded files can always be read, and golang-migrate refuses a name without a number.
	entries, _ := fs.ReadDir(Files, ".")
	all := make([]Migration, len(entries))
	for i, entry := range entries {
		number, _, _ := strings.Cut(entry.Name(), "_")
		sql, _ := Files.ReadFile(entry.Name())
		all[i].Version, _ = strconv.Atoi(number)
		all[i].SQL = string(sql)
	}
	return all
}

// Newest is the version of the last migration.
func Newest() int {
	all := All()
	return all[len(all)-1].Version
}
