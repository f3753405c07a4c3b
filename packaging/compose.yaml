# subproxy beside Jellyfin. This file has never been run.
#
#   SUBPROXY_TOKEN=a-long-secret MEDIA=/srv/films docker compose -f packaging/compose.yaml up -d
services:
  jellyfin:
    image: jellyfin/jellyfin
    ports: ["8096:8096"]
    volumes:
      - jellyfin:/config
      - ${MEDIA:?the folder of your films}:/media:ro
    restart: unless-stopped

  subproxy:
    build: ..
    ports: ["8097:8097"]
    environment:
      SUBPROXY_UPSTREAM: http://jellyfin:8096
      SUBPROXY_TOKEN: ${SUBPROXY_TOKEN:?a secret that opens the settings page}
    volumes: ["subproxy:/config"]
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 15s
    restart: unless-stopped

volumes:
  jellyfin:
  subproxy:
