# nginx on http://localhost:8080, before two replicas: docker compose -f docker/compose.yaml up --build
name: docscope

x-replica: &replica
  build: ..
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 5g
  restart: unless-stopped
  # The drain time, the longest wait for a worker and the longest job.
  stop_grace_period: 130s
  environment:
    DOCSCOPE_WORKERS: "4"
    DOCSCOPE_LOG_FORMAT: json

services:
  docscope-1: *replica
  docscope-2: *replica
  nginx:
    image: nginx:stable
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/nginx.conf:ro"]
    restart: unless-stopped
    depends_on:
      docscope-1: {condition: service_healthy, restart: true}
      docscope-2: {condition: service_healthy, restart: true}
