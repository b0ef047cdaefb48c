//! The page to try files on, and the API reference.

use axum::Router;

use super::App;

pub fn routes() -> Router<App> {
    Router::new()
}
