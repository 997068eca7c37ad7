FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY pyproject.toml requirements.lock README.md ./
COPY service service
COPY migrations migrations
COPY examples examples
RUN python -m venv /opt/nextarm \
    && /opt/nextarm/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.11-slim-bookworm
COPY --from=build /opt/nextarm /opt/nextarm
# numba's cache is tied to a kind of processor. "generic" makes the one built here valid on any host.
ENV PATH=/opt/nextarm/bin:$PATH \
    NUMBA_CPU_NAME=generic \
    NEXTARM_CACHE_DIR=/var/cache/nextarm \
    NEXTARM_DATA_DIR=/var/lib/nextarm \
    NEXTARM_HOST=0.0.0.0 \
    NEXTARM_PORT=8000
RUN useradd --no-log-init --uid 10001 --create-home nextarm \
    && install -d -m 700 -o nextarm -g nextarm /var/cache/nextarm /var/lib/nextarm
USER 10001
RUN nextarm compile
VOLUME /var/lib/nextarm
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=90s \
    CMD ["python", "-c", "import os, http.client as h; c = h.HTTPConnection('127.0.0.1', int(os.environ['NEXTARM_PORT'])); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["nextarm"]
CMD ["serve"]
