package web_test

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/app/apptest"
	"github.com/gradeline-water/gradeline/internal/postgres/pgtest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// signIn tries a password as a new browser, and returns the answer before any redirect.
func signIn(site *webtest.Site, email, password string, headers ...string) *webtest.Response {
	form := url.Values{"email": {email}, "password": {password}}.Encode()
	return staying(site.Stranger()).Do(http.MethodPost, "/sign-in", strings.NewReader(form), append(headers, "Content-Type", formType, "Sec-Fetch-Site", "same-origin")...)
}

// formKey is the one part of a page that is random.
var formKey = regexp.MustCompile(`name="once" value="\w+"`)

// staying makes a client stop following redirects.
func staying(c *webtest.Client) *webtest.Client {
	c.HTTP.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return c
}

func execute(t *testing.T, site *webtest.Site, sql string, args ...any) {
	t.Helper()
	if _, err := site.Pool.Exec(t.Context(), sql, args...); err != nil {
		t.Fatal(err)
	}
}

// failBefore stands for wrong passwords that it would be slow to check.
func failBefore(t *testing.T, site *webtest.Site, count int, email, address string) {
	t.Helper()
	execute(t, site, `INSERT INTO sign_in_attempts (account, address) SELECT sha256(convert_to($1, 'UTF8')), $2 FROM generate_series(1, $3)`, email, address, count)
}

func TestTheSignInLimitHoldsAcrossServersAndAtOnce(t *testing.T) {
	t.Parallel()
	database := pgtest.URL(t)
	sites := []*webtest.Site{webtest.Serve(t, apptest.OpenAt(t, database)), webtest.Serve(t, apptest.OpenAt(t, database))}
	email := sites[0].As(accounts.Designer).User.Email
	statuses := make([]int, accounts.MostAttempts+6)
	var all sync.WaitGroup
	for i := range statuses {
		// No proxy is trusted, so claiming another address each time does not help.
		all.Go(func() {
			statuses[i] = signIn(sites[i%2], email, "wrong", "X-Forwarded-For", fmt.Sprint("192.0.2.", i)).Status
		})
	}
	all.Wait()
	counts := map[int]int{}
	for _, status := range statuses {
		counts[status]++
	}
	if counts[http.StatusUnprocessableEntity] != accounts.MostAttempts || counts[http.StatusTooManyRequests] != 6 {
		t.Fatalf("answers by status: %v", counts)
	}
	refused := signIn(sites[1], strings.ToUpper(email), webtest.Password).Want(http.StatusTooManyRequests, "Try again in 15 minutes")
	if wait, _ := strconv.Atoi(refused.Header.Get("Retry-After")); wait < 800 || wait > 901 {
		t.Errorf("Retry-After is %d", wait)
	}
	execute(t, sites[0], `UPDATE sign_in_attempts SET made_at = made_at - interval '15 minutes'`)
	signIn(sites[1], email, webtest.Password).Want(http.StatusSeeOther)
}

func TestSignInDoesNotRevealAccounts(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	known, disabled := site.As(accounts.Designer).User.Email, site.As(accounts.Designer).User.Email
	execute(t, site, `UPDATE users SET disabled = true WHERE email = $1`, disabled)
	answers := map[string]bool{}
	for email, password := range map[string]string{known: "wrong", disabled: webtest.Password, "nobody@example.org": "wrong"} {
		failBefore(t, site, accounts.MostAttempts-1, email, "127.0.0.1")
		last := signIn(site, email, password).Want(http.StatusUnprocessableEntity).Body
		both := last + signIn(site, email, password).Want(http.StatusTooManyRequests).Body
		answers[strings.ReplaceAll(formKey.ReplaceAllString(both, ""), email, "")] = true
	}
	if len(answers) != 1 {
		t.Errorf("there are %d different answers", len(answers))
	}
}

func TestLimitsFollowTheClientBehindAProxy(t *testing.T) {
	t.Parallel()
	site := webtest.Serve(t, apptest.Open(t), "127.0.0.1", "10.0.0.0/8")
	email := site.As(accounts.Designer).User.Email
	failBefore(t, site, accounts.MostAttempts, email, "192.0.2.1")
	failBefore(t, site, accounts.MostAttemptsFromAnAddress, "other@example.org", "2001:db8::/64")
	for forwarded, status := range map[string]int{
		"192.0.2.1": http.StatusTooManyRequests, "192.0.2.9, 192.0.2.1:5000, 10.1.1.1": http.StatusTooManyRequests, "::ffff:192.0.2.1": http.StatusTooManyRequests,
		"[2001:db8::77]:443": http.StatusTooManyRequests, "192.0.2.1, 192.0.2.9": http.StatusSeeOther,
	} {
		if got := signIn(site, email, webtest.Password, "X-Forwarded-For", forwarded).Status; got != status {
			t.Errorf("forwarded for %s: %d, want %d", forwarded, got, status)
		}
	}
	failBefore(t, site, accounts.MostAttemptsOnAnAccount-accounts.MostAttempts, email, "192.0.2.2")
	signIn(site, email, webtest.Password, "X-Forwarded-For", "192.0.2.3").Want(http.StatusTooManyRequests)
	if site.TrustProxies("proxy.example.org") == nil {
		t.Error("a host's name was taken for an address")
	}
}

func TestCookiesAreSecureJustBehindTLS(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	email := site.As(accounts.Manager).User.Email
	for scheme, secure := range map[string]bool{"http": false, "https": true} {
		for _, r := range []*webtest.Response{
			signIn(site, email, webtest.Password, "X-Forwarded-Proto", scheme), site.Stranger().Do(http.MethodGet, "/sign-in", http.NoBody, "X-Forwarded-Proto", scheme),
		} {
			cookie, err := http.ParseSetCookie(r.Header.Get("Set-Cookie"))
			if err != nil || cookie.Secure != secure || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || (r.Header.Get("Strict-Transport-Security") != "") != secure {
				t.Errorf("over %s: %v, %v", scheme, r.Header, err)
			}
		}
	}
}

func TestChangesToAnAccountEndItsSessions(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	admin, person := site.As(accounts.Admin), site.As(accounts.Designer)
	page := admin.Get(fmt.Sprint("/users/", person.User.ID))
	check := func(c *webtest.Client, signedIn bool, api int) {
		t.Helper()
		if got := c.Get("/account").Path == "/account"; got != signedIn {
			t.Errorf("signed in: %t", got)
		}
		person.API(http.MethodGet, "/projects", nil).Want(api)
	}
	enter := func(c *webtest.Client, password string) {
		c.Get("/sign-in").Submit("Sign in", "email", person.User.Email, "password", password).Want(http.StatusOK, "Sign out")
	}
	newToken := func() {
		_, after, _ := strings.Cut(person.Get("/account").Submit("Make a token").Body, "<code>")
		person.Token, _, _ = strings.Cut(after, "<")
		check(person, true, http.StatusOK)
	}

	elsewhere := site.Stranger()
	enter(elsewhere, webtest.Password)
	person.Get("/account").Submit("Change it", "current", "wrong", "password", "second password").Want(http.StatusUnprocessableEntity, "not your present password")
	person.Get("/account").Submit("Change it", "current", webtest.Password, "password", "second password").Want(http.StatusOK, "signed out everywhere else")
	check(elsewhere, false, http.StatusOK)

	page.Submit("Save", "role", "admin", "password", "short").Want(http.StatusUnprocessableEntity)
	person.Get("/users").Want(http.StatusForbidden)
	failBefore(t, site, accounts.MostAttempts, person.User.Email, "127.0.0.1")
	person.Get("/account").Submit("Change it", "current", "second password", "password", "third password").Want(http.StatusTooManyRequests)
	page.Submit("Save", "password", "third password").Want(http.StatusOK)
	check(person, false, http.StatusOK)
	enter(person, "third password")

	page.Submit("Revoke").Want(http.StatusOK, "No tokens")
	check(person, true, http.StatusUnauthorized)
	newToken()
	page.Submit("Sign out everywhere and revoke all").Want(http.StatusOK, "signed out everywhere")
	check(person, false, http.StatusUnauthorized)

	enter(person, "third password")
	newToken()
	page.Submit("Save", "disabled", "yes").Want(http.StatusOK)
	page.Submit("Save").Want(http.StatusOK)
	check(person, false, http.StatusUnauthorized)
}

func TestTheDatabaseHoldsNoSecret(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	cookie, err := http.ParseSetCookie(signIn(site, c.User.Email, webtest.Password).Header.Get("Set-Cookie"))
	if err != nil {
		t.Fatal(err)
	}
	signIn(site, webtest.Password, "typed in the wrong box")
	var stored string
	if err := site.Pool.QueryRow(t.Context(), `SELECT string_agg(row, ' ') FROM (SELECT t::text FROM users t UNION ALL SELECT t::text FROM sessions t
		UNION ALL SELECT t::text FROM api_tokens t UNION ALL SELECT t::text FROM sign_in_attempts t) rows (row)`).Scan(&stored); err != nil {
		t.Fatal(err)
	}
	for _, secret := range []string{c.Token, cookie.Value, webtest.Password} {
		if strings.Contains(stored, secret) || strings.Contains(stored, fmt.Sprintf("%x", secret)) {
			t.Errorf("%q is stored as it is", secret)
		}
	}
}
