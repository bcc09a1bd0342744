services:
  web:
    build: .
    environment:
      DATABASE_URL: postgres://gradeline@db/gradeline?sslmode=disable
      PGPASSWORD: ${POSTGRES_PASSWORD:-gradeline}
    ports:
      - "127.0.0.1:8080:8080"
    depends_on:
      db:
        condition: service_healthy
    stop_grace_period: 40s
    restart: unless-stopped

  # The database publishes no port, so only the web service can reach it.
  db:
    image: postgres:17
    environment:
      POSTGRES_USER: gradeline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-gradeline}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "gradeline"]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  database:
