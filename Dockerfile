FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /web ./cmd/web

FROM debian:bookworm-slim
COPY --from=build /web /usr/local/bin/web
USER nobody
EXPOSE 8080
ENTRYPOINT ["web"]
CMD ["serve", "--addr", "0.0.0.0:8080"]
