package browsertest

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gradeline-water/gradeline/internal/polltest"
)

// Network is a slow line between any browser and a site. Cookies ignore ports, so a sign-in holds at both addresses.
type Network struct {
	// URL is the site's address by way of this line.
	URL string

	t        testing.TB
	proxy    *httputil.ReverseProxy
	latency  atomic.Int64
	underWay atomic.Int64
	posts    atomic.Int64
	held     atomic.Pointer[chan struct{}]
}

// NewNetwork starts a proxy on loopback that adds a latency, there and back, to each request to a site.
func NewNetwork(t testing.TB, site string, latency time.Duration) *Network {
	t.Helper()
	target, err := url.Parse(site)
	if err != nil {
		t.Fatal(err)
	}
	n := &Network{t: t, proxy: &httputil.ReverseProxy{}}
	n.SetLatency(latency)
	n.proxy.Rewrite = func(r *httputil.ProxyRequest) {
		r.SetURL(target)
		r.Out.Host = r.In.Host
	}
	n.proxy.ModifyResponse = n.delayAnswer
	n.proxy.ErrorHandler = func(w http.ResponseWriter, _ *http.Request, _ error) {
		w.WriteHeader(http.StatusBadGateway)
	}
	server := httptest.NewServer(http.HandlerFunc(n.forward))
	t.Cleanup(server.Close)
	n.URL = server.URL
	return n
}

// SetLatency changes the time that is added to each request.
func (n *Network) SetLatency(latency time.Duration) { n.latency.Store(int64(latency)) }

// Hold lets posts reach the site, but keeps their answers back until release is called or the browser gives up.
// A test can so act while a save is under way, however busy the machine is.
func (n *Network) Hold() (release func()) {
	held := make(chan struct{})
	n.held.Store(&held)
	release = sync.OnceFunc(func() { close(held) })
	n.t.Cleanup(release)
	return release
}

// Posts counts the posts that the browser has sent.
func (n *Network) Posts() int { return int(n.posts.Load()) }

// Settle waits until no request is under way.
func (n *Network) Settle() {
	n.t.Helper()
	if !polltest.Within(patience, 5*time.Millisecond, func() bool { return n.underWay.Load() == 0 }) {
		n.t.Fatal("a request is still under way")
	}
}

func (n *Network) oneWay() time.Duration { return time.Duration(n.latency.Load()) / 2 }

// forward delivers even a request that the browser has given up: on a real line, the news of that travels behind it.
func (n *Network) forward(w http.ResponseWriter, r *http.Request) {
	n.underWay.Add(1)
	defer n.underWay.Add(-1)
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return
	}
	if r.Method == http.MethodPost {
		n.posts.Add(1)
	}
	delay := n.oneWay()
	ctx, cancel := context.WithCancel(context.WithoutCancel(r.Context()))
	defer cancel()
	stop := context.AfterFunc(r.Context(), func() { time.AfterFunc(delay, cancel) })
	defer stop()
	time.Sleep(delay)
	delayed := r.WithContext(ctx)
	delayed.Body = io.NopCloser(bytes.NewReader(body))
	n.proxy.ServeHTTP(w, delayed)
}

func (n *Network) delayAnswer(answer *http.Response) error {
	if held := n.held.Load(); held != nil && answer.Request.Method == http.MethodPost {
		select {
		case <-*held:
		case <-answer.Request.Context().Done():
		}
	}
	time.Sleep(n.oneWay())
	return nil
}
