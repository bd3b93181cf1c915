name: pedrisco

x-pedrisco: &pedrisco
  build: { context: .., dockerfile: deploy/Dockerfile }
  image: pedrisco
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://pedrisco:${POSTGRES_PASSWORD:?set it in .env}@postgres/pedrisco
    REDIS_URL: redis://redis:6379/0
    PEDRISCO_HOSTS: ${SERVER_NAME:?set it in .env},127.0.0.1
    PEDRISCO_HTTPS: "1"
  volumes: [data:/data]
  depends_on:
    setup: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  setup:
    <<: *pedrisco
    command: [setup]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *pedrisco
    command: [serve, --host, 0.0.0.0, --port, "8000", --processes, "3"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/')"]
      interval: 30s
      timeout: 10s

  worker:
    <<: *pedrisco
    command: [worker, --queues, default]
    stop_grace_period: 1m

  pdf-worker:
    <<: *pedrisco
    command: [worker, --queues, pdf, --concurrency, "1"]
    stop_grace_period: 1m

  proxy:
    image: nginx:stable
    restart: unless-stopped
    ports: ["80:80", "443:443"]
    volumes:
      - ./nginx.conf:/etc/nginx/conf.d/default.conf:ro
      - ./tls:/etc/nginx/tls:ro
    depends_on: [web]

  postgres:
    # The image's pg_dump is version 15, and cannot back up a newer server.
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: pedrisco
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, pedrisco]
      interval: 5s

  redis:
    # Nothing is saved: jobs keep their progress in the database.
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
