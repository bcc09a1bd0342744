//go:build unix

package e2e

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"gradeline/internal/jobs"
	"gradeline/internal/postgres/pgtest"
	"gradeline/internal/web/webtest"
)

func startOn(t *testing.T, database string, args ...string) *server {
	t.Helper()
	s := &server{Cmd: command(args...)}
	s.Stdout, s.Stderr, s.Env = s, s, append(s.Env, "DATABASE_URL="+database)
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.stop(t) })
	return s
}

func TestServersAndAWorkerStartTogetherAndAJobOutlivesAKill(t *testing.T) {
	t.Parallel()
	database := pgtest.URL(t)
	one, two := startOn(t, database, "--addr", "127.0.0.1:0", "--jobs", "0"), startOn(t, database, "--addr", "127.0.0.1:0", "--jobs", "0")
	worker := startOn(t, database, "worker")
	worker.await(t, `(waiting) for jobs`)
	starter, follower := webtest.NewClient(t, one.await(t, `is at (\S+)\n`)), webtest.NewClient(t, two.await(t, `is at (\S+)\n`))
	for _, args := range [][]string{{"user", "add", "d@example.org", "--role", "designer"}, {"token", "add", "d@example.org"}} {
		cmd := command(args...)
		cmd.Stdin, cmd.Env = strings.NewReader(webtest.Password+"\n"), append(cmd.Env, "DATABASE_URL="+database)
		out, err := cmd.Output()
		if err != nil {
			t.Fatal(err)
		}
		starter.Token, follower.Token = strings.TrimSpace(string(out)), strings.TrimSpace(string(out))
	}
	p := starter.NewProject(true)
	starter.API(http.MethodPost, p.Path("/jobs"), map[string]any{"kind": "optimise", "seconds": 3}).Want(http.StatusAccepted)
	await := func(ready func(*jobs.Job) bool) (job jobs.Job) {
		for deadline := time.Now().Add(2 * time.Minute); !ready(&job); time.Sleep(20 * time.Millisecond) {
			if follower.API(http.MethodGet, p.Path("/jobs/1"), nil).Want(http.StatusOK).Decode(&job); time.Now().After(deadline) {
				t.Fatalf("the job is still %+v", job)
			}
		}
		return job
	}
	await(func(j *jobs.Job) bool { return j.State != "" && j.State != jobs.Queued })
	if err := worker.Process.Kill(); err != nil || worker.Wait() == nil {
		t.Fatalf("the worker was not killed: %v", err)
	}
	// This spares the test the wait for the dead worker's lease to run out.
	conn, err := pgx.Connect(t.Context(), database)
	if err == nil {
		_, err = conn.Exec(t.Context(), `UPDATE jobs SET seen_at = seen_at - interval '15 seconds'`)
	}
	if err != nil || conn.Close(t.Context()) != nil {
		t.Fatal(err)
	}
	startOn(t, database, "worker")
	if job := await(func(j *jobs.Job) bool { return j.State != "" && !j.Unfinished() }); job.State != jobs.Finished || job.BestCost == nil {
		t.Errorf("got %+v", job)
	}
}

func TestSizeWritesADesignOrSaysWhyNot(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write := func(name, text string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	// There are 61 m at the source, and 400 gal/min loses over 31 m in this length of 4 in pipe.
	out := filepath.Join(dir, "sized.inp")
	args := []string{
		"size", write("in.inp", "[RESERVOIRS]\nR 200\n[JUNCTIONS]\nA 0 400\n[PIPES]\nP R A 5000 12 130\n[OPTIONS]\nUnits GPM\n"), "--out", out,
		"--sizes", write("sizes.csv", "diameter_mm,cost_per_m\n101.6,10\n152.4,20\n203.2,30\n"), "--min-pressure",
	}
	if said := run(t, "", append(args, "30")...); !strings.Contains(said, "30,480, the least possible") {
		t.Error(said)
	}
	if file, err := os.ReadFile(out); err != nil || !strings.Contains(strings.Join(strings.Fields(string(file)), " "), "P R A 5000 6 130") {
		t.Errorf("%v: %s", err, file)
	}
	if said, err := command(append(args, "70")...).CombinedOutput(); err == nil || !strings.Contains(string(said), "too low at A") {
		t.Errorf("%v: %s", err, said)
	}
	// It runs at 0.78 m/s in the 8 in pipe.
	if said, err := command(append(args, "30", "--max-velocity", "0.5")...).CombinedOutput(); err == nil || !strings.Contains(string(said), "too high in P, by up to 0.28 m/s") {
		t.Errorf("%v: %s", err, said)
	}
}
