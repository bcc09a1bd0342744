//go:build unix

package e2e

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/gofrs/flock"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/gradeline-water/gradeline/internal/jobs"
	"github.com/gradeline-water/gradeline/internal/postgres/pgtest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func (o office) pidFile() string {
	return filepath.Join(o.data, "postgres", "cluster", "postmaster.pid")
}

// postmaster is the first process of the office's own cluster.
func (o office) postmaster(t testing.TB) int {
	t.Helper()
	data, err := os.ReadFile(o.pidFile())
	must(t, err)
	pid, err := strconv.Atoi(strings.Fields(string(data))[0])
	must(t, err)
	return pid
}

// killPostgres ends every process of the office's own cluster at once, as a power cut would.
func (o office) killPostgres(t *testing.T) {
	t.Helper()
	pid := o.postmaster(t)
	must(t, syscall.Kill(pid, syscall.SIGSTOP))
	all, err := exec.Command("ps", "-A", "-o", "pid=", "-o", "ppid=").Output()
	for line := range strings.Lines(string(all)) {
		var child, parent int
		if _, err := fmt.Sscan(line, &child, &parent); err == nil && parent == pid {
			_ = syscall.Kill(child, syscall.SIGKILL) // it may have just ended
		}
	}
	must(t, errors.Join(err, syscall.Kill(pid, syscall.SIGKILL)))
}

// holdUp makes writes to a table wait until the function that it returns is called.
func holdUp(t *testing.T, db *pgxpool.Pool, table string) (release func()) {
	t.Helper()
	tx, err := db.Begin(t.Context())
	must(t, err)
	release = func() { _ = tx.Rollback(t.Context()) } // the database may have been killed since
	t.Cleanup(release)
	execute(t, tx, `LOCK TABLE `+pgx.Identifier{table}.Sanitize()+` IN SHARE MODE`)
	return release
}

func awaitHeldUp(t *testing.T, db *pgxpool.Pool, table string) {
	t.Helper()
	eventually(t, "a write waits for "+table, func() bool {
		return query[bool](t, db, `SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted AND relation = $1::regclass
			AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))`, table)
	})
}

func TestKillingTheServerAndThenPostgreSQLLosesNothing(t *testing.T) {
	t.Parallel()
	o := office{data: t.TempDir()}
	s := o.serve(t)
	token, db := o.addDesigner(t), connect(t, o.address(t))
	c := s.client(t, token)
	one, two := ring(c), ring(c)
	job := optimise(c, one)
	awaitJob(t, c, job, jobs.Running)
	var scripts savers

	// The first kill falls wherever it may. The others are sure to find a revision half written, and results half stored.
	moments := []string{"", "pipes", "result_parts"}
	strike := func(table string, kill func()) {
		scripts.awaitMore(t)
		if table != "" {
			defer holdUp(t, db, table)()
			awaitHeldUp(t, db, table)
		}
		kill()
	}
	for _, table := range moments {
		stop := scripts.run(t, s.url, token, one, two)
		strike(table, func() { s.kill(t) })
		stop()
		if table == "result_parts" && query[int](t, db, `SELECT count(*) FROM revisions WHERE state = 'pending'`) == 0 {
			t.Fatal("the kill left no calculation to resume")
		}
		expireLeases(t, db)
		s = o.serve(t)
	}
	c = s.client(t, token)
	wantWhole(t, c, db)
	awaitJob(t, c, job, jobs.Running)

	stop := scripts.run(t, s.url, token, one, two)
	for _, table := range moments {
		strike(table, func() { o.killPostgres(t) })
		db.Reset()
	}
	scripts.awaitMore(t)
	stop()
	expireLeases(t, db)
	wantWhole(t, c, db)
	scripts.wantKept(t, db)
	wantResumed(t, c, job)
}

func TestWhileTheDatabaseIsAwayPagesSaySoAndKeepWhatWasTyped(t *testing.T) {
	t.Parallel()
	o := office{data: t.TempDir()}
	s := o.serve(t)
	c := signIn(s.client(t, o.addDesigner(t)), designerEmail)
	p := ring(c)
	form, signingIn := c.Get(p.Path("/tables/settings")), s.client(t, "").Get("/sign-in")
	upload := c.Get(p.Path("/import/network"))

	// The server takes this lock to start the cluster, so it stays down meanwhile.
	control := flock.New(filepath.Join(o.data, "control.lock"))
	must(t, control.Lock())
	defer func() { must(t, control.Close()) }()
	o.killPostgres(t)

	const away, typed = "The database is not answering", `<b>"Süd" & 'Nord'</b>`
	c.Get("/healthz").Want(http.StatusServiceUnavailable)
	page := c.Get(p.Path("/cost")).Want(http.StatusServiceUnavailable, away)
	if answer := p.Post(p.Revision, webtest.Set("pipes", "P1", "length_m", 80)).Want(http.StatusServiceUnavailable, away); answer.Header.Get("Retry-After") == "" {
		t.Error("a script is not told when to try again")
	}
	kept := form.Submit("Save", "client", typed).Want(http.StatusServiceUnavailable, away, "What you typed is kept")
	kept = kept.Submit("Send it again").Want(http.StatusServiceUnavailable, away)
	upload = upload.Upload("Import", "town.inp", []byte("[JUNCTIONS]\n")).Want(http.StatusServiceUnavailable, "Choose the file again")
	signingIn = signingIn.Submit("Sign in", "email", designerEmail, "password", webtest.Password).Want(http.StatusServiceUnavailable, "Type the password again")
	if strings.Contains(signingIn.Body, webtest.Password) {
		t.Error("the page holds a password")
	}
	foreign := c.Do(http.MethodPost, p.Path("/archive"), strings.NewReader("archived=yes"), "Content-Type", "application/x-www-form-urlencoded", "Sec-Fetch-Site", "cross-site")
	if strings.Contains(foreign.Want(http.StatusServiceUnavailable).Body, "archived") {
		t.Error("a form from another site is offered again")
	}

	must(t, control.Unlock())
	s.await(t, `(answering again)`)
	c.Get("/healthz").Want(http.StatusOK)
	page.Follow("Try again").Want(http.StatusOK)
	signingIn.Submit("Send it again", "password", webtest.Password).Want(http.StatusOK, "Sign out")
	kept.Submit("Send it again").Want(http.StatusOK, "Revision 3", typed)
	kept.Submit("Send it again").Want(http.StatusOK, "Revision 3", typed)
	upload.Upload("Send it again", "town.inp", []byte("[RESERVOIRS]\nR 50\n[JUNCTIONS]\nJ 0 1\n[PIPES]\nP R J 100 100 100\n")).Want(http.StatusOK, "Revision 4")
}

func TestOneServerHasADataFolderAndDrainsBeforeItStops(t *testing.T) {
	t.Parallel()
	o := office{data: t.TempDir()}
	s := o.serve(t)
	o.refuses(t, "another Gradeline server is already running", "--addr", "127.0.0.1:0")
	token := o.addDesigner(t)
	c := s.client(t, token)
	p := ring(c)
	job := optimise(c, p)
	awaitJob(t, c, job, jobs.Running)

	// The test lets go of the cluster when this part ends, so that stopping it is left to the server.
	var address string
	t.Run("find the database", func(t *testing.T) { address = o.address(t) })
	db := connect(t, address)
	release, answered := holdUp(t, db, "pipes"), make(chan string)
	go func() {
		status, answer := call(t.Context(), http.MethodPost, s.url+"/api/v1"+p.Path("/revisions"), token, stamped(p.Revision, 1, 1))
		answered <- fmt.Sprint(status, " ", string(answer))
	}()
	awaitHeldUp(t, db, "pipes")
	pid := o.postmaster(t)
	must(t, s.Process.Signal(syscall.SIGTERM))
	eventually(t, "the server takes no more connections", func() bool {
		conn, err := net.Dial("tcp", strings.TrimPrefix(s.url, "http://"))
		return err != nil || conn.Close() != nil
	})
	eventually(t, "the job is handed back", func() bool {
		return query[bool](t, db, `SELECT state = 'queued' AND interruptions = 0 FROM jobs WHERE kind = 'optimise'`)
	})
	release()
	if answer := <-answered; !strings.HasPrefix(answer, "201") || !strings.Contains(answer, "finished") {
		t.Errorf("the save under way was answered with %s", answer)
	}
	must(t, s.Wait())
	if _, err := os.Stat(o.pidFile()); err == nil {
		t.Errorf("the private database, process %d, outlived the server", pid)
	}
	wantResumed(t, o.serve(t).client(t, token), job)
}

func TestAPanicOrARunawayFailsOneCalculationAndKeepsItsInputs(t *testing.T) {
	t.Parallel()
	o := office{url: pgtest.URL(t)}
	s, hasty := o.serve(t), o.serve(t, "--calculation-limit", "1ms")
	token, db := o.addDesigner(t), connect(t, o.url)

	// A month of one-minute steps takes far longer than that.
	slow := hasty.client(t, token).NewProject(false)
	slow.Import("network", []byte("[RESERVOIRS]\nR 50\n[JUNCTIONS]\nJ 0 1\n[PIPES]\nP R J 123 100 100\n[OPTIONS]\nUnits LPS\n"+
		"[TIMES]\nDuration 720\nHydraulic Timestep 0:01\n")).Want(http.StatusCreated, "failed")
	if length := slow.Rows(slow.Revision, "pipes")["P"].Number("length_m"); length != 123 {
		t.Errorf("the runaway's pipe is %g m long", length)
	}
	hasty.stop(t)
	c := signIn(s.client(t, token), designerEmail)
	c.Get(slow.Path("")).Want(http.StatusOK, "ran for more than")
	c.API(http.MethodPost, slow.Path("/revisions"), map[string]any{"base": slow.Revision, "changes": []any{webtest.Set("pipes", "P", "length_m", 124)}}).
		Want(http.StatusCreated, "finished")

	// No input that passes validation is known to panic, so this revision is written behind its back, with a pipe from no node.
	p := ring(c)
	execute(t, db, fmt.Sprintf(`
		UPDATE projects SET last_revision = 3 WHERE id = %[1]d;
		UPDATE lines SET head = 3 WHERE project_id = %[1]d;
		INSERT INTO revisions (project_id, number, line_id, parent, author_name, message, changed_rows, created_at)
			SELECT project_id, 3, id, 2, 'Test', 'Broken', 1, now() - interval '1 minute' FROM lines WHERE project_id = %[1]d;
		UPDATE nodes SET valid_to = 3 WHERE id = 'A'`, p.ID))
	eventually(t, "the calculation fails", func() bool {
		return query[bool](t, db, `SELECT state = 'failed' FROM revisions WHERE message = 'Broken'`)
	})
	c.Get(p.Path("/history")).Want(http.StatusOK, "Broken")
	if failure := query[string](t, db, `SELECT failure FROM revisions WHERE message = 'Broken'`); !strings.Contains(failure, "a fault in the program") {
		t.Errorf("the failure is %q", failure)
	}
	s.await(t, `"calculation panicked".*(stack)`)
	if pipes := p.Rows(3, "pipes"); pipes["P3"].Number("length_m") != 700 {
		t.Errorf("the inputs are %v", pipes)
	}
	ring(c)
}
