package postgres_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"gradeline/internal/postgres"
	"gradeline/internal/postgres/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func execute(t *testing.T, url, sql string) {
	t.Helper()
	pool, err := postgres.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	defer pool.Close()
	if _, err := pool.Exec(t.Context(), sql); err != nil {
		t.Fatal(err)
	}
}

func TestThePrivateClusterComesBackAfterBeingKilled(t *testing.T) {
	dir := t.TempDir()
	private, err := postgres.OpenPrivate(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	execute(t, private.URL("postgres"), `CREATE TABLE kept AS SELECT 1`)
	pidFile, _ := os.ReadFile(filepath.Join(dir, "postgres", "cluster", "postmaster.pid"))
	pid, _ := strconv.Atoi(strings.Fields(string(pidFile))[0])
	if server, err := os.FindProcess(pid); err != nil || server.Kill() != nil {
		t.Fatalf("could not kill process %d", pid)
	}
	time.Sleep(100 * time.Millisecond)
	if err := private.Ensure(t.Context()); err != nil {
		t.Fatal(err)
	}
	execute(t, private.URL("postgres"), `SELECT FROM kept`)
	if err := private.Close(); err != nil {
		t.Error(err)
	}
}

func TestAClusterOfAnotherVersionIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	version := filepath.Join(dir, "postgres", "cluster", "PG_VERSION")
	if os.MkdirAll(filepath.Dir(version), 0o700) != nil || os.WriteFile(version, []byte("99\n"), 0o600) != nil {
		t.Fatal("could not set up the folder")
	}
	_, err := postgres.OpenPrivate(t.Context(), dir)
	if kept, _ := os.ReadFile(version); err == nil || !strings.Contains(err.Error(), "made by PostgreSQL 99") || string(kept) != "99\n" {
		t.Errorf("got %v, and PG_VERSION %q", err, kept)
	}
}

func TestMigrationFaultsAreExplained(t *testing.T) {
	for sql, want := range map[string]string{
		`UPDATE schema_migrations SET version = 9999`: "run the newer Gradeline",
		`UPDATE schema_migrations SET dirty = true`:   "SET dirty = false",
	} {
		url := pgtest.URL(t)
		execute(t, url, sql)
		if _, err := postgres.Connect(t.Context(), url); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("after %s: %v", sql, err)
		}
	}
}
