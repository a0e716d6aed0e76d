FROM node:24-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --ignore-scripts && npm run build && npm pack --ignore-scripts --pack-destination /tmp

FROM node:24-slim
# pg_dump and pg_restore, for the backups of a site on PostgreSQL.
RUN apt-get update && apt-get install --yes --no-install-recommends postgresql-client \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /tmp/rubric-cms-*.tgz /tmp/
RUN npm install --global --ignore-scripts /tmp/rubric-cms-*.tgz \
    && rm /tmp/rubric-cms-*.tgz && install --directory --owner=node /site

USER node
WORKDIR /site
VOLUME /site
ENV RUBRIC_HOST=0.0.0.0
EXPOSE 8080
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:8080/healthz').then((r) => process.exit(r.ok ? 0 : 1))"]
CMD ["rubric", "serve"]
