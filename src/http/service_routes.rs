//! Health, metrics and the specification. None of these needs a key or waits for a worker.

use std::sync::LazyLock;
use std::sync::atomic::Ordering::Relaxed;

use axum::Router;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::get;
use utoipa::OpenApi;

use super::problem::Problem;
use super::{App, metrics as prometheus, openapi};
use crate::model::{Error, ErrorCode, Result};
use crate::ops::operation::JSON;

#[derive(OpenApi)]
#[openapi(paths(healthz, readyz, metrics))]
struct Described;

pub fn specification() -> utoipa::openapi::OpenApi {
    Described::openapi()
}

pub fn routes() -> Router<App> {
    Router::new()
        .route("/healthz", get(healthz))
        .route("/readyz", get(readyz))
        .route("/metrics", get(metrics))
        .route("/openapi.json", get(openapi_json))
}

/// Whether the process is alive
///
/// Answers also while every worker is busy.
#[utoipa::path(get, path = "/healthz", tag = "Service", security(()), responses(
    (status = 200, description = "It is.", body = String, example = "ok"),
))]
async fn healthz() -> &'static str {
    "ok\n"
}

/// Whether the service takes new requests
///
/// Fails from the moment of a SIGTERM, while running requests finish.
#[utoipa::path(get, path = "/readyz", tag = "Service", security(()), responses(
    (status = 200, description = "It does.", body = String, example = "ok"),
    (status = 503, description = "It is stopping.", body = Problem, content_type = "application/problem+json"),
))]
async fn readyz(State(app): State<App>) -> Result<&'static str> {
    if app.is_stopping.load(Relaxed) {
        Err(Error::new(ErrorCode::Overloaded, "The service is stopping."))
    } else {
        Ok("ok\n")
    }
}

/// Prometheus metrics
///
/// Requests, latency by route and file format, queue depth, refusals and helper restarts.
#[utoipa::path(get, path = "/metrics", tag = "Service", security(()), responses(
    (status = 200, description = "The metrics.", body = String, content_type = "application/openmetrics-text",
        example = "docscope_queue_depth 0"),
))]
async fn metrics(State(app): State<App>) -> Result<impl IntoResponse> {
    let text =
        app.metrics.encode(&app.workers.load()).map_err(|_| Error::internal("The metrics could not be written."))?;
    Ok(([(CONTENT_TYPE, prometheus::MEDIA_TYPE)], text))
}

async fn openapi_json() -> Result<impl IntoResponse> {
    static DOCUMENT: LazyLock<Result<String>> = LazyLock::new(openapi::specification);
    let document = tokio::task::spawn_blocking(|| DOCUMENT.as_deref().map_err(Error::clone)).await;
    Ok(([(CONTENT_TYPE, JSON)], document.map_err(|_| Error::internal("The specification could not be written."))??))
}
