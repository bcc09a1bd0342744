package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strconv"
	"time"

	"github.com/VictoriaMetrics/metrics"
	"github.com/labstack/echo/v4"
)

// statusClientGone is nginx's status for a request whose sender did not wait for the answer.
const statusClientGone = 499

var requestSeconds = []float64{0.01, 0.025, 0.05, 0.1, 0.25, 1, 3, 10}

// observe logs and counts each request. It takes the route's pattern, because an address can hold a secret.
func observe(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		began, r := time.Now(), c.Request()
		err := next(c)
		if err != nil {
			c.Error(err)
		}
		method, route, status := r.Method, c.Path(), c.Response().Status
		if errors.Is(err, context.Canceled) {
			status = statusClientGone
		}
		// Whatever a client makes up must not become a new series.
		if method != http.MethodGet && method != http.MethodPost {
			method = "other"
		}
		labels := fmt.Sprintf("method=%q,route=%q", method, route)
		metrics.GetOrCreateCounter(fmt.Sprintf(`gradeline_requests_total{%s,status="%d"}`, labels, status)).Inc()
		metrics.GetOrCreatePrometheusHistogramExt("gradeline_request_seconds{"+labels+"}", requestSeconds).UpdateDuration(began)

		level, fields := slog.LevelInfo, []any{"method", method, "route", route, "status", status, "ms", time.Since(began).Milliseconds(), "client", c.RealIP()}
		if u := user(c); u != nil {
			fields = append(fields, "user", u.ID)
		}
		if id, err := strconv.ParseInt(c.Param("project"), 10, 64); err == nil {
			fields = append(fields, "project", id)
		}
		switch {
		case status >= http.StatusInternalServerError && err != nil:
			level, fields = slog.LevelError, append(fields, "error", err)
		case method == http.MethodGet && status != http.StatusForbidden:
			level = slog.LevelDebug
		}
		slog.Log(r.Context(), level, "request", fields...)
		return nil
	}
}
