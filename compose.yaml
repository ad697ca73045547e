services:
  tessera:
    build: .
    init: true
    restart: unless-stopped
    # Requests under way get ten seconds, and the folds a little more.
    stop_grace_period: 30s
    depends_on:
      postgres:
        condition: service_healthy
    env_file: .env
    environment:
      DATABASE_URL: postgres://tessera:${POSTGRES_PASSWORD:?Set it in .env}@postgres/tessera
      TESSERA_SECRET: ${TESSERA_SECRET:?Set it in .env}
    ports:
      # Only for the proxy on this machine, which ends TLS.
      - 127.0.0.1:3000:3000
    volumes:
      - data:/data

  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: tessera
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    healthcheck:
      # Over TCP, which the server of the first-run set-up does not listen on.
      test: pg_isready --host 127.0.0.1 --username tessera
      interval: 2s
      retries: 30
    volumes:
      - postgres:/var/lib/postgresql

volumes:
  data:
  postgres:
