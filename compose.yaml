services:
  rubric:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    ports:
      - 127.0.0.1:8080:8080
    environment:
      RUBRIC_URI_ROOT: http://localhost:8080/
    volumes:
      - site:/site

volumes:
  site:
