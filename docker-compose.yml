# ORDERPOINT_API_KEYS=erp:<secret> docker compose up --build --scale worker=2

x-orderpoint: &orderpoint
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *orderpoint
    command: [api, --host, 0.0.0.0, --port, "8000"]
    environment:
      ORDERPOINT_REDIS_URL: redis://redis:6379/0
      ORDERPOINT_API_KEYS: ${ORDERPOINT_API_KEYS:?Set ORDERPOINT_API_KEYS=name:secret}
    ports:
      - "8000:8000"
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 5s
      start_period: 20s

  worker:
    <<: *orderpoint
    command: [worker]
    environment:
      ORDERPOINT_REDIS_URL: redis://redis:6379/0
    healthcheck:
      test: [CMD, orderpoint, worker, --check]
      interval: 30s
      timeout: 10s
      start_period: 20s

  redis:
    image: redis:7.4
    user: redis
    restart: unless-stopped
    # With appendfsync everysec, a busy disk puts off a write past its reply, and a kill then loses an accepted job.
    command: [
      redis-server, --appendonly, "yes", --appendfsync, always, --save, "",
      --maxmemory, "${REDIS_MAX_MEMORY:-2gb}", --maxmemory-policy, noeviction,
    ]
    volumes:
      - jobs:/data
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 3s
      start_period: 60s

volumes:
  jobs:
