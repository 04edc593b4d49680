# From the checkout: docker compose -f deploy/compose.yaml up -d --build
name: skydesk

services:
  skydesk:
    build: ..
    image: skydesk
    restart: unless-stopped
    env_file: ../.env
    ports:
      - 127.0.0.1:8787:8787
    # Inside the container, localhost is the container. This name leads to the host, for Ollama or PostgreSQL there.
    extra_hosts: ["host.docker.internal:host-gateway"]
    volumes:
      - state:/state
      # The folder that `skydesk init config` writes. Its feeds and prompts are read afresh each cycle.
      - ../config:/config:ro
    read_only: true
    tmpfs:
      - /tmp
      - /home/node:uid=1000,gid=1000
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      options: { max-size: 10m, max-file: "3" }

volumes:
  state:
