# This file has never been built: it was written without a Docker engine at hand.
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags="-s -w" -o /subproxy ./cmd/subproxy && mkdir /config

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /subproxy /subproxy
COPY --from=build --chown=65532:65532 /config /config
USER 65532:65532
ENV SUBPROXY_CONFIG=/config/config.toml
VOLUME /config
EXPOSE 8097
ENTRYPOINT ["/subproxy"]
CMD ["serve"]
