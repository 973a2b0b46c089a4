FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install --yes --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-noto-core \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home riskportal \
    && install --directory --owner riskportal --mode 700 /data /keys

COPY requirements.txt /source/
RUN pip install --no-cache-dir --requirement /source/requirements.txt
COPY . /source
RUN pip install --no-cache-dir --no-deps /source

USER riskportal
WORKDIR /data
ENV RISKPORTAL_DATA_DIR=/data PYTHONUNBUFFERED=1
EXPOSE 8000
CMD ["riskportal", "serve", "--host", "0.0.0.0", "--port", "8000"]
