# The server, with the wavebanks that are mounted at /voices.
FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/huiyin && /opt/huiyin/bin/pip install --no-cache-dir '/source/runtime[serve,text]'

FROM python:3.12-slim
COPY --from=build /opt/huiyin /opt/huiyin
RUN useradd --system --uid 10001 huiyin
USER 10001
ENV PATH=/opt/huiyin/bin:$PATH
WORKDIR /voices
EXPOSE 8000
HEALTHCHECK --interval=10s --start-period=30s CMD ["python", "-c", "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
CMD ["sh", "-c", "exec huiyin serve *.wavebank --host 0.0.0.0"]
