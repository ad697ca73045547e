FROM node:24-bookworm-slim AS build
WORKDIR /source
COPY . .
# The image holds the package as `npm pack` makes it, with the dependencies of the lock file.
RUN npm pack \
  && mkdir /app \
  && tar -xzf tessera-*.tgz -C /app --strip-components=1 \
  && npm prune --omit=dev --ignore-scripts \
  && mv node_modules /app/

FROM node:24-bookworm-slim
COPY --from=build /app /app
RUN ln -s /app/bin/tessera.js /usr/local/bin/tessera && install -d -o node -g node /data
USER node
WORKDIR /data
VOLUME /data
ENV TESSERA_HOST=0.0.0.0 TESSERA_DATA_DIR=/data PORT=3000
EXPOSE 3000
HEALTHCHECK --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/api/ready`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
CMD ["tessera", "start"]
