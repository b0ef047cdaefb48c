//! Busy workers, a full queue, clients that leave, and stopping.

use rustix::process::Signal;

use crate::harness::{Reply, Service, docx, sample, signal, state_and_parent, wait_until};

#[test]
fn past_the_queue_comes_a_503_while_health_still_answers() {
    let (service, file) = (Service::start(&["--workers", "1", "--max-waiting", "1"]), sample("handbook.docx"));
    let (helper, running) = service.begin_stuck_job();
    let waiting = service.begin("POST /convert", &[], &file);
    service.wait_for_metric("docscope_queue_depth 1");

    let refused = service.post("/convert", &file);
    refused.is_problem(503, "overloaded", "--max-waiting");
    assert_eq!(refused.header("retry-after"), Some("1"));
    assert_eq!(service.get("/healthz").status, 200);

    signal(helper, Signal::CONT);
    assert_eq!((Reply::read(running).status, Reply::read(waiting).status), (200, 200));
}

#[test]
fn a_client_that_hangs_up_frees_its_worker() {
    let service = Service::start(&["--workers", "1", "--timeout", "1000"]);
    let (helper, request) = service.begin_stuck_job();
    drop(request);
    assert_eq!(service.post("/convert", &sample("handbook.docx")).status, 200);
    assert_eq!(state_and_parent(helper), None);
    assert!(service.log().contains("status=499"));
}

#[test]
fn on_sigterm_readiness_fails_while_requests_are_still_served() {
    let service = Service::start(&["--drain", "1000"]);
    signal(service.process.id(), Signal::TERM);
    wait_until(|| service.get("/readyz").status == 503);
    assert_eq!(service.post("/convert", &sample("handbook.docx")).status, 200);
}

#[test]
fn on_sigterm_a_running_request_finishes_before_the_exit() {
    let mut service = Service::start(&["--drain", "0"]);
    let (helper, request) = service.begin_stuck_job();
    signal(service.process.id(), Signal::TERM);
    wait_until(|| std::net::TcpStream::connect(&service.address).is_err());
    signal(helper, Signal::CONT);
    assert_eq!(Reply::read(request).status, 200);
    assert!(service.process.wait().unwrap().success());
}

#[test]
fn answers_that_nobody_takes_are_bounded_and_keep_no_small_one_out() {
    let service = Service::start(&["--max-held-mb", "1"]);
    // More than the sockets' buffers take.
    let wide_cell = r#"<w:tr><w:tc><w:tcPr><w:gridSpan w:val="16000"/></w:tcPr><w:p><w:r><w:t>0123456789</w:t></w:r></w:p></w:tc></w:tr>"#;
    let (route, file) =
        ("/convert?fillMerged=true&raw=true", docx(&format!("<w:tbl>{}</w:tbl>", wide_cell.repeat(100))));
    let unread = service.begin(&format!("POST {route}"), &[], &file);
    unread.peek(&mut [0]).unwrap();

    service.post(route, &file).is_problem(503, "overloaded", "--max-held-mb");
    assert_eq!(service.post("/convert", &sample("handbook.docx")).status, 200);

    assert_eq!(Reply::read(unread).status, 200);
    service.wait_for_metric("docscope_held_bytes 0");
}
