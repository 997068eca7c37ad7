# Two replicas on one Postgres and one Redis, at http://127.0.0.1:8000 and :8001.
#   export NEXTARM_ADMIN_KEY=$(openssl rand -hex 32) POSTGRES_PASSWORD=$(openssl rand -hex 32)
#   docker compose up --build
name: nextarm

x-replica: &replica
  build: .
  environment:
    NEXTARM_ADMIN_KEY: ${NEXTARM_ADMIN_KEY:?set it to a long random secret}
    NEXTARM_DATABASE_URL: postgresql://nextarm:${POSTGRES_PASSWORD:?set it to random letters and digits}@postgres/nextarm
    NEXTARM_REDIS_URL: redis://redis:6379/0
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_started}
  init: true
  restart: unless-stopped
  # Longer than the 30 seconds in which a replica finishes what it has accepted.
  stop_grace_period: 40s

services:
  replica-1:
    <<: *replica
    ports: ["127.0.0.1:8000:8000"]
  replica-2:
    <<: *replica
    ports: ["127.0.0.1:8001:8000"]

  postgres:
    image: postgres:16
    environment:
      POSTGRES_USER: nextarm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to random letters and digits}
    healthcheck:
      # Over TCP, because the image's first start runs a temporary server on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, nextarm]
      interval: 2s
      retries: 30
    restart: unless-stopped
    volumes: ["postgres:/var/lib/postgresql/data"]

  redis:
    image: redis:7
    command: [redis-server, --save, "", --maxmemory, 128mb, --maxmemory-policy, volatile-lru]
    restart: unless-stopped

volumes:
  postgres:
