# The runtime image needs only glibc, at least as new as the build image's: no shell, and nothing writable.
ARG BUILD_IMAGE=rust:1.95-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
# BUILD=guided takes twice as long, and saves a tenth of the CPU. It needs a build image with rustup and apt.
ARG BUILD=release
COPY benches/writers.txt benches/
RUN if [ "${BUILD}" = guided ]; then \
        rustup component add llvm-tools \
        && apt-get update && apt-get install -y --no-install-recommends python3-venv \
        && python3 -m venv /venv && /venv/bin/pip install -r benches/writers.txt; \
    fi
COPY Cargo.toml Cargo.lock build.rs README.md ./
COPY benches benches
COPY tests/fixtures/files tests/fixtures/files
COPY samples samples
COPY src src
# The caches keep the compiled dependencies from one build to the next.
RUN --mount=type=cache,target=/usr/local/cargo/registry --mount=type=cache,target=/src/target \
    if [ "${BUILD}" = guided ]; then /venv/bin/python benches/guided_build.py /docscope; \
    else cargo build --release --locked && cp target/release/docscope /docscope; fi

FROM ${RUNTIME_IMAGE} AS plain
LABEL org.opencontainers.image.title="docscope" \
    org.opencontainers.image.description="Reads office documents, PDFs, mail and source trees over HTTP" \
    org.opencontainers.image.licenses="MIT"
COPY --from=build /docscope /usr/local/bin/docscope
COPY LICENSE /usr/share/doc/docscope/LICENSE
USER 65532:65532
ENV DOCSCOPE_LISTEN=0.0.0.0:8080
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s CMD ["/usr/local/bin/docscope", "healthcheck"]
ENTRYPOINT ["/usr/local/bin/docscope"]

# docker build --target ocr --build-arg OCR_LANGUAGES="deu fra" . It needs a runtime image with apt.
FROM plain AS ocr
ARG OCR_LANGUAGES=""
USER root
RUN apt-get update \
    && apt-get install -y --no-install-recommends tesseract-ocr \
        $(for language in ${OCR_LANGUAGES}; do echo "tesseract-ocr-${language}" | tr _ -; done) \
    && rm -rf /var/lib/apt/lists/*
USER 65532:65532

# The last stage is the default: the image without OCR.
FROM plain
