package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"runtime"
	"sync"
	"time"

	"gradeline/internal/app"
	"gradeline/internal/jobs"
	"gradeline/internal/web"
)

type serveCommand struct {
	dataFlags
	Addr string `help:"Address to listen on." default:"127.0.0.1:8080" env:"GRADELINE_ADDR"`
	Jobs uint8  `help:"How many optimisations, and how many checks, may run here at once. 0 leaves them to workers." default:"1" env:"GRADELINE_JOBS"`

	TrustedProxy []string `help:"Addresses or CIDR ranges of the proxies whose X-Forwarded-For is believed." placeholder:"RANGE" env:"GRADELINE_TRUSTED_PROXY"`
}

func (c *serveCommand) Run() error { return c.with(c.serve) }

func (c *serveCommand) serve(ctx context.Context, a *app.App) error {
	handler := web.New(a)
	if err := handler.TrustProxies(c.TrustedProxy...); err != nil {
		return err
	}
	var config net.ListenConfig
	listener, err := config.Listen(ctx, "tcp", c.Addr)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --addr", err)
	}
	if err := c.greet(ctx, a, listener); err != nil {
		return errors.Join(err, listener.Close())
	}
	var background sync.WaitGroup
	defer background.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	failed := make(chan error, 2)
	a.Patience = jobs.Slow
	background.Go(func() {
		// One core is kept for the pages.
		if err := a.Jobs.Work(ctx, jobs.Limits{Jobs: int(c.Jobs), Cores: runtime.GOMAXPROCS(0) - 1}); err != nil {
			failed <- err
		}
	})

	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute}
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), 30*time.Second)
	defer cancel()
	return server.Shutdown(draining)
}

func (c *serveCommand) greet(ctx context.Context, a *app.App, listener net.Listener) error {
	host, port, _ := net.SplitHostPort(listener.Addr().String())
	if net.ParseIP(host).IsUnspecified() {
		host = "localhost"
	}
	address := "http://" + net.JoinHostPort(host, port)
	secret, err := a.Accounts.NewSetupSecret(ctx)
	if err != nil {
		return err
	}
	fmt.Println("Gradeline is at", address)
	if a.Private != nil {
		fmt.Println("Its data is in", a.Private.Dir())
	}
	if secret != "" {
		fmt.Printf("\nOpen this link to create the first administrator, and to load the example if you like. It works once:\n\n  %s/setup?token=%s\n\n", address, secret)
	}
	return nil
}
