package web_test

import (
	"testing"

	"gradeline/internal/postgres/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }
