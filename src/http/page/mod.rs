//! The page to try files on, and the API reference. Both use relative URLs only, so they work behind a path prefix.

mod files;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::sync::Arc;

use axum::Router;
use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use utoipa_swagger_ui::Config;
use xxhash_rust::xxh3::xxh3_64;

use super::{App, samples};
use crate::model::text::shorten;
use crate::model::{Error, Result, extension_of};

/// With Trusted Types required and no policy allowed, the browser refuses to turn any string into markup.
const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";
/// Swagger UI renders the specification's Markdown to markup, and has its icons as data URIs.
const REFERENCE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/// The reference has a page of its own, and needs only these of Swagger UI's files.
const SWAGGER_FILES: [&str; 2] = ["swagger-ui-bundle.js", "swagger-ui.css"];

pub fn routes() -> Router<App> {
    Router::new()
        .route("/", get(async |request: HeaderMap| page(files::INDEX, PAGE_POLICY, &request)))
        .route("/docs", get(async |request: HeaderMap| page(files::REFERENCE, REFERENCE_POLICY, &request)))
        .route("/docs/", get(Redirect::permanent("../docs")))
        .route("/assets/{*name}", get(asset))
}

fn page(html: &'static str, policy: &'static str, request: &HeaderMap) -> Response {
    let headers = [(header::CONTENT_SECURITY_POLICY, policy), (header::REFERRER_POLICY, "no-referrer")];
    (headers, file("html", html.as_bytes().into(), request)).into_response()
}

async fn asset(Path(name): Path<String>, request: HeaderMap) -> Result<Response> {
    let bytes = find(&name).ok_or_else(|| Error::not_found(format!("The page has no file {}.", shorten(&name, 80))))?;
    Ok(file(&extension_of(&name), bytes, &request))
}

fn find(name: &str) -> Option<Cow<'static, [u8]>> {
    match name.split_once('/') {
        Some(("samples", sample)) => samples::sample(sample).map(Cow::from),
        Some(("swagger", file)) if SWAGGER_FILES.contains(&file) => {
            Some(utoipa_swagger_ui::serve(file, Arc::new(Config::default())).ok()??.bytes)
        }
        _ => files::FILES.iter().find(|file| file.0 == name).map(|file| file.1.as_bytes().into()),
    }
}

/// A browser asks again on each visit, so after an upgrade it never mixes old modules with new ones.
fn file(extension: &str, bytes: Cow<'static, [u8]>, request: &HeaderMap) -> Response {
    // Weak, because the same tag stands on the compressed answer.
    let tag = format!("W/\"{:016x}\"", xxh3_64(&bytes));
    let caching = [(header::ETAG, tag.as_str()), (header::CACHE_CONTROL, "no-cache")];
    if request.get(header::IF_NONE_MATCH).is_some_and(|known| *known == tag) {
        return (StatusCode::NOT_MODIFIED, caching).into_response();
    }
    (caching, [(header::CONTENT_TYPE, media_type(extension))], bytes).into_response()
}

fn media_type(extension: &str) -> &'static str {
    match extension {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "application/octet-stream",
    }
}
