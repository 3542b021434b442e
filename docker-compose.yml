# Three nodes that may coordinate, their PostgreSQL store, and any number of workers. See docs/deployment.md.

x-image: &image
  image: clusterema
  pull_policy: never
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-worker: &worker
  <<: *image
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    EMA_CREDENTIALS: /credentials
  volumes:
    - credentials:/credentials:ro
  depends_on:
    setup: { condition: service_completed_successfully }
  healthcheck:
    test: [CMD, curl, -fsS, --noproxy, "*", --cacert, /credentials/ca.pem, "https://localhost:8400/health"]
    interval: 5s
    timeout: 5s
    retries: 6
    start_period: 60s

x-node: &node
  <<: *worker
  volumes:
    - credentials:/credentials:ro
    - database-password:/database-password:ro
  depends_on:
    setup: { condition: service_completed_successfully }
    postgres: { condition: service_healthy }

services:
  # Creates the secrets on the first start, and keeps them on every later one.
  setup:
    <<: *image
    build: { context: ., dockerfile: deploy/Dockerfile }
    entrypoint: [sh, -euc]
    command:
      - |
        ema credentials /credentials
        cd /database-password
        umask 077
        if [ ! -s password ]; then
          od -An -N32 -tx1 -v /dev/urandom | tr -d ' \n' > password.new
          mv password.new password
        fi
        sed 's/^/postgres:5432:ema:ema:/' password > pgpass.new
        mv pgpass.new pgpass
    volumes:
      - credentials:/credentials
      - database-password:/database-password

  postgres:
    image: postgres:17
    restart: unless-stopped
    stop_grace_period: 30s
    environment:
      POSTGRES_USER: ema
      POSTGRES_DB: ema
      POSTGRES_PASSWORD_FILE: /database-password/password
    volumes:
      - database:/var/lib/postgresql/data
      - database-password:/database-password:ro
    depends_on:
      setup: { condition: service_completed_successfully }
    healthcheck:
      # Over TCP, because the server that creates the database answers on the Unix socket, and then stops.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, ema]
      interval: 2s
      timeout: 5s
      retries: 15
      start_period: 60s

  node1:
    <<: *node
    command: >-
      node --host node1 --bind 0.0.0.0 --port 7400 --http 8400 --join node1:7400,node2:7400,node3:7400
      --store postgres://ema@postgres/ema?passfile=/database-password/pgpass
    ports: ["127.0.0.1:8401:8400"]

  node2:
    <<: *node
    command: >-
      node --host node2 --bind 0.0.0.0 --port 7400 --http 8400 --join node1:7400,node2:7400,node3:7400
      --store postgres://ema@postgres/ema?passfile=/database-password/pgpass
    ports: ["127.0.0.1:8402:8400"]

  node3:
    <<: *node
    command: >-
      node --host node3 --bind 0.0.0.0 --port 7400 --http 8400 --join node1:7400,node2:7400,node3:7400
      --store postgres://ema@postgres/ema?passfile=/database-password/pgpass
    ports: ["127.0.0.1:8403:8400"]

  # All workers share the service's name, so each is dialled by its own address.
  worker:
    <<: *worker
    entrypoint: [sh, -euc]
    command:
      - >-
        exec ema node --host "$$(hostname -i | cut -d ' ' -f 1)" --bind 0.0.0.0 --port 7400 --http 8400
        --join node1:7400,node2:7400,node3:7400

volumes:
  credentials:
  database:
  database-password:
