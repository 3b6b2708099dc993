# kilnd in a small image, as a user without privileges. See docs/container.md.

ARG DEBIAN_SUITE=bookworm

FROM debian:${DEBIAN_SUITE}-slim AS build
WORKDIR /src
COPY . .
RUN ./run build && make -s -C build install-strip DESTDIR=/stage

FROM debian:${DEBIAN_SUITE}-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl libarchive13 libcurl4 \
        libinih1 libjansson4 libmicrohttpd12 libnettle8 libopenjp2-7 libpng16-16 libpq5 \
        libseccomp2 libsqlite3-0 libsystemd0 libxml2 zlib1g \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 8730 --user-group --home-dir /var/lib/kiln --shell /usr/sbin/nologin kiln \
    && install -d -o kiln -g kiln -m 700 /var/lib/kiln
COPY --from=build /stage/usr/local /usr/local
COPY container/start /usr/local/bin/kiln-start

# With that XDG_DATA_HOME, `kiln character fetch` stores Linden's character in the volume.
ENV KILN_LISTEN=0.0.0.0:8730 \
    KILN_PUBLIC_LISTEN=0.0.0.0:8731 \
    KILN_STATE_DIR=/var/lib/kiln \
    KILN_TOKEN_FILE=/var/lib/kiln/token \
    XDG_DATA_HOME=/var/lib
USER 8730:8730
WORKDIR /var/lib/kiln
VOLUME /var/lib/kiln
EXPOSE 8730 8731
HEALTHCHECK --start-period=60s --timeout=5s \
    CMD curl -fsS --noproxy '*' "http://127.0.0.1:${KILN_LISTEN##*:}/readyz" || exit 1
ENTRYPOINT ["/bin/sh", "/usr/local/bin/kiln-start"]
CMD ["kilnd"]
