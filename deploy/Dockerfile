FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation postgresql-client \
    && rm -rf /var/lib/apt/lists/*

RUN --mount=type=bind,target=/source,rw \
    pip install --no-cache-dir --constraint /source/constraints.txt /source

ENV PEDRISCO_HOME=/data
RUN useradd --system --create-home pedrisco && install -d -m 700 -o pedrisco /data
USER pedrisco
ENTRYPOINT ["pedrisco"]
