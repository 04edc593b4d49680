# From the checkout, with Compose 2.24 or later:
#   npx skydesk init config
#   printf 'PUID=%s\nPGID=%s\n' "$(id -u)" "$(id -g)" > deploy/.env
#   docker compose -f deploy/compose.yaml up -d --build
name: skydesk

services:
  skydesk:
    build: ..
    image: skydesk
    restart: unless-stopped
    # The owner of ../config, so that both the desk and that user can edit its files.
    user: "${PUID:-1000}:${PGID:-1000}"
    # Secrets may be here or in config/.env. The desk cannot change a setting that is in either, so keep the rest out.
    env_file:
      - { path: ../.env, required: false }
    ports:
      - 127.0.0.1:8787:8787
    # Inside the container, localhost is the container. This name leads to the host, for Ollama or PostgreSQL there.
    extra_hosts: ["host.docker.internal:host-gateway"]
    volumes:
      - state:/state
      # The settings, feeds and prompts, which the desk edits. A file is saved by replacing it, so mount the whole folder.
      - type: bind
        source: ../config
        target: /config
        # Docker would make a missing folder root's, and nothing could be saved in it.
        bind: { create_host_path: false }
    read_only: true
    tmpfs:
      - /tmp
      - /home/node:mode=1777
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      options: { max-size: 10m, max-file: "3" }

volumes:
  state:
