# Two replicas of the server behind nginx, on this machine's port 8000.
services:
  huiyin:
    build: .
    deploy:
      replicas: 2
    environment:
      HUIYIN_API_KEY: ${HUIYIN_API_KEY:?Set the key that clients must send.}
    volumes:
      - ./voices:/voices:ro
    read_only: true
    tmpfs:
      - /tmp
    restart: unless-stopped

  nginx:
    image: nginx:stable-alpine
    depends_on:
      huiyin:
        condition: service_healthy
    configs:
      - source: site
        target: /etc/nginx/conf.d/default.conf
    ports:
      - 127.0.0.1:8000:8000
    restart: unless-stopped

configs:
  site:
    content: |
      # Docker's DNS gives each replica's address, which changes when it is made again.
      resolver 127.0.0.11 valid=5s;
      upstream replicas {
          zone replicas 64k;
          server huiyin:8000 resolve;
          keepalive 64;
      }
      server {
          listen 8000;
          # Both logs would quote each URL, with any balance or key in it.
          access_log off;
          error_log /dev/null;
          location / {
              proxy_pass http://replicas;
              proxy_http_version 1.1;
              proxy_set_header Connection "";
              proxy_set_header Host $$http_host;
              proxy_set_header X-Forwarded-Proto $$scheme;
              proxy_next_upstream error timeout non_idempotent;
              client_max_body_size 4m;
              proxy_buffers 16 256k;
          }
      }
