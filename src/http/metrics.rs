//! Prometheus metrics. Every label has a closed set of values, so no request can make them grow.

use std::time::Duration;

use prometheus_client::encoding::{EncodeLabelSet, text};
use prometheus_client::metrics::counter::{ConstCounter, Counter};
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;

use crate::model::ErrorCode;
use crate::workers::Load;

pub const MEDIA_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";
const SECONDS_BUCKETS: [f64; 12] = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 30.0, 60.0];

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Outcome {
    route: String,
    status: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Work {
    route: String,
    format: &'static str,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Refusal {
    code: &'static str,
}

pub struct Metrics {
    requests: Family<Outcome, Counter>,
    seconds: Family<Work, Histogram>,
    refusals: Family<Refusal, Counter>,
}

impl Metrics {
    pub fn new() -> Self {
        let seconds = Family::<_, _>::new_with_constructor(|| Histogram::new(SECONDS_BUCKETS));
        Self { requests: Family::default(), seconds, refusals: Family::default() }
    }

    pub fn count(&self, route: &str, format: &'static str, status: u16, code: Option<ErrorCode>, elapsed: Duration) {
        self.requests.get_or_create(&Outcome { route: route.to_owned(), status }).inc();
        self.seconds.get_or_create(&Work { route: route.to_owned(), format }).observe(elapsed.as_secs_f64());
        if let Some(code) = code {
            self.refusals.get_or_create(&Refusal { code: code.as_str() }).inc();
        }
    }

    pub fn encode(&self, load: &Load) -> Result<String, std::fmt::Error> {
        let mut registry = Registry::with_prefix("docscope");
        registry.register("requests", "Requests, by route and status", self.requests.clone());
        registry.register("request_duration_seconds", "Time to answer, by route and file format", self.seconds.clone());
        registry.register("refusals", "Error answers, by code", self.refusals.clone());
        registry.register(
            "queue_depth",
            "Requests being received or waiting for a worker",
            ConstGauge::new(load.waiting as i64),
        );
        registry.register("workers_busy", "Workers that run a job", ConstGauge::new(load.running as i64));
        registry.register(
            "held_bytes",
            "Bytes of uploads in the service, and of large answers not yet taken",
            ConstGauge::new(load.held_bytes.cast_signed()),
        );
        registry.register(
            "helper_restarts",
            "Helper processes that died or were killed",
            ConstCounter::new(load.helper_restarts),
        );
        registry.register(
            "helpers_idle",
            "Helper processes that wait for a job",
            ConstGauge::new(load.idle_helpers as i64),
        );
        let mut out = String::new();
        text::encode(&mut out, &registry).map(|()| out)
    }
}
