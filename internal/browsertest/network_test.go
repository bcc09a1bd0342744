package browsertest

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func TestAHeldPostReachesTheSiteBeforeItIsAnswered(t *testing.T) {
	arrived := make(chan string, 1)
	site := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		arrived <- r.Host + " " + string(body)
	}))
	defer site.Close()
	network := NewNetwork(t, site.URL, 20*time.Millisecond)
	release := network.Hold()
	answered := make(chan error, 1)
	go func() { answered <- post(t.Context(), network.URL) }()

	if got, want := <-arrived, strings.TrimPrefix(network.URL, "http://")+" a=1"; got != want {
		t.Errorf("the site got %q, want %q", got, want)
	}
	if len(answered) > 0 || network.Posts() != 1 {
		t.Errorf("%d answers to %d posts before the release", len(answered), network.Posts())
	}
	release()
	if err := <-answered; err != nil {
		t.Error(err)
	}
	network.Settle()
}

func post(ctx context.Context, address string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, strings.NewReader("a=1"))
	if err != nil {
		return err
	}
	answer, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	return answer.Body.Close()
}
