//! Keys, roots, CORS, and what the log holds.

use serde_json::Value;

use crate::harness::{SAMPLES, Service, command, docx, sample};

#[test]
fn a_key_is_taken_in_three_ways_and_health_needs_none() {
    let keys = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&keys, "# team\r\nfrom-file\r\n").unwrap();
    let service = Service::of(command().env("DOCSCOPE_API_KEY", "one,two").arg("--api-key-file").arg(keys.path()));
    let file = sample("minutes.odt");
    for header in ["Authorization: Bearer one", "X-Api-Key: from-file", "Authorization: Basic dXNlcjp0d28="] {
        assert_eq!(service.send("POST /convert", &[header], &file).status, 200, "{header}");
    }
    for header in ["X-Other: one", "Authorization: Bearer on", "X-Api-Key: # team", "Authorization: Basic dHdvOg=="] {
        service.send("POST /convert", &[header], &file).is_problem(401, "unauthorized", "API key");
    }
    assert_eq!(service.send("PUT /tika", &[], &file).status, 401);
    assert_eq!((service.get("/healthz").status, service.get("/readyz").status), (200, 200));
}

#[test]
fn with_no_key_set_credentials_are_passed_over() {
    let reply = Service::start(&[]).send("POST /convert", &["Authorization: Bearer anything"], &sample("minutes.odt"));
    assert_eq!(reply.status, 200);
}

#[test]
fn a_blank_key_stops_the_start() {
    let output = command().args(["--listen", "127.0.0.1:0", "--api-key", " "]).output().unwrap();
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("API key is empty"));
}

#[test]
fn paths_need_a_root_and_stay_inside_it() {
    Service::start(&[]).post("/convert?path=a.docx", b"").is_problem(403, "path_not_allowed", "--root");
    let service = Service::start(&["--root", SAMPLES]);
    for path in ["../Cargo.toml", "../missing"] {
        service.post(&format!("/convert?path={path}"), b"").is_problem(403, "path_not_allowed", "outside");
    }
    service.post("/convert?path=missing", b"").is_problem(404, "not_found", "does not exist");
}

#[test]
fn cors_is_off_unless_set() {
    let allowed = |flags: &[&str]| {
        let headers = ["Origin: https://app.example", "Access-Control-Request-Method: POST"];
        Service::start(flags)
            .send("OPTIONS /convert", &headers, b"")
            .header("access-control-allow-origin")
            .map(str::to_owned)
    };
    assert_eq!(allowed(&[]), None);
    assert_eq!(allowed(&["--cors-origin", "https://other.example"]), None);
    assert_eq!(allowed(&["--cors-origin", "https://app.example", "--api-key", "k"]).unwrap(), "https://app.example");
}

#[test]
fn a_request_logs_one_line_with_its_id_and_nothing_of_its_content() {
    let service = Service::start(&["--log-format", "json"]);
    let file = docx("<w:p><w:r><w:t>confidential</w:t></w:r></w:p>");
    service.send("POST /search?q=confidential&name=confidential.docx", &["X-Request-Id: mine-1"], &file).json();
    let forged = service.send("POST /convert", &["X-Request-Id: a\" b"], &file);
    let log = service.log();
    assert!(!log.contains("confidential"), "{log}");
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let requests: Vec<_> = lines.iter().filter(|line| line["route"].is_string()).collect();
    let facts = |line: &Value| (line["span"]["id"].clone(), line["route"].clone(), line["format"].clone());
    assert_eq!(requests.len(), 2);
    assert_eq!(facts(requests[0]), ("mine-1".into(), "/search".into(), "docx".into()));
    assert_eq!(facts(requests[1]).0.as_str().map(str::len), Some(36));
    assert_eq!(facts(requests[1]).0.as_str(), forged.header("x-request-id"));
}

#[test]
fn metrics_count_by_route_format_and_code() {
    let service = Service::start(&[]);
    service.post("/convert", &sample("report.pdf"));
    service.post("/convert", b"");
    service.wait_for_metric(r#"docscope_requests_total{route="/convert",status="200"} 1"#);
    service.wait_for_metric(r#"docscope_request_duration_seconds_count{route="/convert",format="pdf"} 1"#);
    service.wait_for_metric(r#"docscope_refusals_total{code="invalid_request"} 1"#);
}

#[test]
fn the_healthcheck_command_tells_a_running_service_from_none() {
    let service = Service::start(&[]);
    let address = service.address.clone();
    let is_healthy =
        || command().env("DOCSCOPE_LISTEN", &address).arg("healthcheck").output().unwrap().status.success();
    assert!(is_healthy());
    drop(service);
    assert!(!is_healthy());
}
