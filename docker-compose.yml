# See docs/operating.md, which also gives the upgrade from 1.0.0. There are no default secrets: this does not start
# without RISKPORTAL_URL and the two passwords in secrets/. Further settings go in .env.

x-portal: &portal
  build: .
  restart: unless-stopped
  env_file:
    - path: .env
      required: false
  environment:
    RISKPORTAL_URL: ${RISKPORTAL_URL:?Set RISKPORTAL_URL in .env to the address that people will use}
    RISKPORTAL_KEYS_DIR: /keys
    DATABASE_URL: postgresql://riskportal_app@postgres:5432/riskportal
    DATABASE_PASSWORD_FILE: /run/secrets/database-password
    REDIS_URL: redis://redis:6379/0
  secrets: [database-password]
  volumes: [data:/data, keys:/keys]
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  migrate:
    <<: *portal
    restart: "no"
    command: [riskportal, migrate, --no-input]
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *portal
    command: [riskportal, serve, --no-migrate, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:8000:8000"] # for the proxy that ends TLS
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8000/ready/')"]
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *portal
    command: [celery, -A, riskportal.celery, worker, --concurrency, "2", --max-tasks-per-child, "200"]
    stop_grace_period: 2m
    healthcheck:
      test: [CMD-SHELL, 'celery -A riskportal.celery inspect ping --timeout 10 --destination "celery@$$(hostname)"']
      interval: 60s
      timeout: 30s
      start_period: 30s

  scheduler:
    <<: *portal
    command: [celery, -A, riskportal.celery, beat]
    healthcheck:
      test: [CMD-SHELL, 'find "$$RISKPORTAL_DATA_DIR" -maxdepth 1 -name "schedule*" -mmin -5 | grep -q .']
      interval: 60s
      start_period: 60s

  backup: # only on request: docker compose run --rm backup
    <<: *portal
    profiles: [tools]
    restart: "no"
    command: [riskportal, backup, /backups/backup.zip]
    volumes: [data:/data, keys:/keys, ./backups:/backups]
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: riskportal # the superuser, whose password no other service has
      POSTGRES_PASSWORD_FILE: /run/secrets/database-superuser-password
      APPLICATION_PASSWORD_FILE: /run/secrets/database-password
    secrets: [database-password, database-superuser-password]
    volumes:
      - database:/var/lib/postgresql/data
      - ./compose/roles.sql:/docker-entrypoint-initdb.d/roles.sql:ro
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, riskportal]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    user: redis
    command: [redis-server, --save, "", --appendonly, "no"] # jobs are kept in the database, so Redis keeps nothing
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

secrets:
  database-password:
    file: secrets/database-password
  database-superuser-password:
    file: secrets/database-superuser-password

volumes:
  data:
  database:
  keys:
