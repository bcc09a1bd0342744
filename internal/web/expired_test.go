package web_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

const signInAndSend = "Sign in and send it"

func TestAFormSentAfterTheSignInExpiredIsKept(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Admin)
	p := twoPipes(c)
	expire := func() { execute(t, site, `UPDATE sessions SET expires_at = now()`) }
	enter := []string{"sign_in.email", c.User.Email, "sign_in.password", webtest.Password}
	review, upload, users := c.Get(p.Path("/review")), c.Get(p.Path("/import/network")), c.Get("/users")

	expire()
	const typed = "<b>\"Süd\"</b>\r\n& Nord"
	held := review.Submit("Add the comment", "text", typed).Want(http.StatusUnauthorized, "Your sign-in has expired")
	held = held.Submit(signInAndSend, "sign_in.email", c.User.Email, "sign_in.password", "mistyped").
		Want(http.StatusUnprocessableEntity, "do not match")
	if strings.Contains(held.Body, "mistyped") {
		t.Error("the page holds a password")
	}
	wantCount(t, site, "review_events", 0)
	doubleClick(t, held, signInAndSend, enter...).Want(http.StatusOK, `<b>"Süd"</b> & Nord`)
	wantCount(t, site, "review_events", 1)

	expire()
	model := []byte("[RESERVOIRS]\nR 50\n[JUNCTIONS]\nJ 0 1\n[PIPES]\nP R J 100 100 100\n")
	upload.Upload("Import", "town.inp", model, "message", "From the survey").
		Want(http.StatusUnauthorized, "Choose the file again").
		Upload(signInAndSend, "town.inp", model, enter...).Want(http.StatusOK, "Revision 3")
	wantCount(t, site, "revisions WHERE message = 'From the survey'", 1)

	// This form has an address and a password of its own.
	expire()
	held = users.Submit("Add", "email", "new@example.org", "password", "first password").Want(http.StatusUnauthorized)
	action, form := held.Form(signInAndSend)
	if strings.Contains(held.Body, "first password") {
		t.Error("the page holds a password")
	}
	form.Set("password", "first password")
	form.Set(enter[0], enter[1])
	form.Set(enter[2], enter[3])
	c.Do(http.MethodPost, action, strings.NewReader(form.Encode()), "Content-Type", formType).
		Want(http.StatusOK, "new@example.org")
}

func TestOnlyOurOwnFormIsHeldAndOnlyForThoseWhoMaySendIt(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	designer, manager := site.As(accounts.Designer), site.As(accounts.Manager)
	action, form := designer.Get("/projects/new").Form("Create the project")
	form.Set("name", "Planted")
	// These browsers have lost every cookie.
	send := func(form url.Values, headers ...string) *webtest.Response {
		return site.Stranger().Do(http.MethodPost, action, strings.NewReader(form.Encode()),
			append(headers, "Content-Type", formType)...)
	}
	for _, headers := range [][]string{
		nil, {"Origin", "null"}, {"Origin", "http://other.example.org"},
		{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"},
	} {
		if r := send(form, headers...); !strings.HasPrefix(r.Path, "/sign-in") || strings.Contains(r.Body, "Planted") {
			t.Errorf("a form with %v is held at %s", headers, r.Path)
		}
	}
	send(form, "Origin", site.URL).
		Submit(signInAndSend, "sign_in.email", manager.User.Email, "sign_in.password", webtest.Password).
		Want(http.StatusForbidden, "can read but not edit")
	wantCount(t, site, "projects", 0)
	send(form, "Origin", site.URL).
		Submit(signInAndSend, "sign_in.email", designer.User.Email, "sign_in.password", webtest.Password).
		Want(http.StatusOK, "Planted")

	// Whoever has signed in again on another tab has a new token, which the old form lacks.
	form.Set("name", "Second tab")
	form.Set("csrf", "an old token")
	from := func(origin string) *webtest.Response {
		return designer.Do(http.MethodPost, action, strings.NewReader(form.Encode()),
			"Content-Type", formType, "Origin", origin)
	}
	if strings.Contains(from("http://other.example.org").Want(http.StatusForbidden).Body, "Second tab") {
		t.Error("a form from another site is held")
	}
	held := from(site.URL).Want(http.StatusForbidden, "What you typed is kept")
	wantCount(t, site, "projects", 1)
	held.Submit("Send it again").Want(http.StatusOK, "Second tab")
}
