//go:build unix

package e2e

import (
	"net/http"
	"path/filepath"
	"sync"
	"testing"

	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestRecalculatingARevisionOfRelease1LeavesItAsItWas(t *testing.T) {
	t.Parallel()
	o, said := openDatabase(t, fixture(filepath.Join(fixtures, "1-office")))
	c := o.designer
	for _, p := range said.projects() {
		old := p.Revision
		c.API(http.MethodGet, p.Path("/revisions/%d/review", old), nil).Want(http.StatusOK, `"older_engine":true`)
		var clicks sync.WaitGroup
		var saved [3]struct {
			Revision  int
			Unchanged bool
		}
		for i := range saved {
			clicks.Go(func() {
				c.API(http.MethodPost, p.Path("/revisions/%d/recalculate", old), nil).
					Want(http.StatusCreated, `"state":"finished"`, `"older_engine":false`).Decode(&saved[i])
			})
		}
		clicks.Wait()
		made := 0
		for _, each := range saved {
			if !each.Unchanged {
				made++
			}
		}
		if made != 1 || saved[1].Revision != saved[0].Revision || saved[2].Revision != saved[0].Revision {
			t.Errorf("three clicks came to %+v", saved)
		}
		p.Revision = saved[0].Revision
		c.API(http.MethodGet, p.Path("/compare?from=%d&to=%d", old, p.Revision), nil).Want(http.StatusOK, `"inputs":[]`)
		wantWaiverAndCommentKept(t, c, p)

		said.each(p.Path(`/revisions/\d+/review$`), func(review map[string]any) { delete(review, "line") })
		said.recordHistory(c, p)
	}
	said.want(t, c)
}

// wantWaiverAndCommentKept looks for the one finding that each project of the fixture waived and commented on.
func wantWaiverAndCommentKept(t *testing.T, c *webtest.Client, p *webtest.Project) {
	t.Helper()
	var review struct {
		Waived []struct{ Finding struct{ ID string } }
	}
	answer := c.API(http.MethodGet, p.Path("/revisions/%d/review", p.Revision), nil)
	if answer.Decode(&review); len(review.Waived) != 1 {
		t.Fatalf("project %d has lost its waiver: %s", p.ID, answer.Body)
	}
	c.Get(p.Path("/finding?id=%s", review.Waived[0].Finding.ID)).Want(http.StatusOK, "Accepted", "Noted")
}
