# kilnd in Docker Desktop, beside an OpenSim on Windows. See docs/container.md.
services:
  kilnd:
    build: .
    restart: unless-stopped
    ports:
      - 127.0.0.1:8730:8730
      - 8731:8731
    environment:
      KILN_GRID_URL: http://host.docker.internal:8003
      KILN_REFUSE_PROBES: "yes"
    volumes:
      - store:/var/lib/kiln
    stop_grace_period: 45s

volumes:
  store:
