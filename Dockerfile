FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json tsconfig.json bundle.js ./
COPY src src
RUN npm ci --ignore-scripts && npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
# Any user may write to /state, since the container may be run as whoever owns the folder mounted at /config.
RUN apt-get update \
  && apt-get install -y --no-install-recommends ca-certificates chromium tini \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /config \
  && install -d -o node -g node -m 1777 /state \
  && ln -s /app/dist/cli/main.js /usr/local/bin/skydesk
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build --chmod=755 /app/dist /app/dist
COPY package.json .env.example /app/
COPY data /app/data
COPY prompts /app/prompts

# A setting that is made here cannot be changed in skydesk.yaml or at the desk, so only the container's layout is.
ENV NODE_ENV=production HOME=/home/node SKYDESK_STATE_DIR=/state SKYDESK_HOST=0.0.0.0 SKYDESK_PORT=8787
# The node user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
# Mount the folder of skydesk.yaml, feed lists and prompts here. The desk saves in it if this user may write there.
WORKDIR /config
VOLUME /state
EXPOSE 8787
HEALTHCHECK --interval=60s --timeout=10s --start-period=30s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.SKYDESK_PORT}/healthz`).then((reply) => process.exit(reply.ok ? 0 : 1), () => process.exit(1))"]
# tini reaps the processes that Chromium leaves behind.
ENTRYPOINT ["tini", "--", "skydesk"]
CMD ["start"]
