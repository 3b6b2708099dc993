# kilnd beside an OpenSim on the same Linux machine. See docs/container.md.
services:
  kilnd:
    build: .
    restart: unless-stopped
    # A standalone's services listen on loopback only, so the container shares the machine's network.
    network_mode: host
    environment:
      KILN_LISTEN: 127.0.0.1:8730
      KILN_TOKEN_FILE: ""
      KILN_GRID_URL: http://127.0.0.1:8003
      KILN_REFUSE_PROBES: "yes"
    volumes:
      - store:/var/lib/kiln
    stop_grace_period: 45s

volumes:
  store:
