//! Routes for existing clients.

use axum::Router;

use super::App;

pub fn routes() -> Router<App> {
    Router::new()
}

pub fn specification() -> utoipa::openapi::OpenApi {
    utoipa::openapi::OpenApi::default()
}
