use std::sync::mpsc;

use tokio::sync::oneshot;

use super::*;
use crate::model::ErrorCode;

fn workers(workers: usize, max_waiting: usize) -> Arc<Workers> {
    let helpers = HelperSettings { isolation: Isolation::None, memory_bytes: 0, arguments: Vec::new() };
    let limits = Limits::default();
    Arc::new(Workers::new(WorkerSettings { cores: 1, workers, max_waiting, max_held_bytes: 100, limits, helpers }))
}

async fn run<T: Send + 'static>(
    workers: Arc<Workers>,
    size: JobSize,
    work: impl FnOnce(&Budget) -> Result<T> + Send + 'static,
) -> Result<T> {
    workers.run(workers.admit()?, size, FormatsSeen::default(), |_, budget| work(budget)).await
}

#[test]
fn a_full_queue_refuses_until_a_place_is_given_back() {
    let workers = workers(1, 1);
    let tickets = [workers.admit().unwrap(), workers.admit().unwrap()];
    assert_eq!(workers.admit().err().unwrap().code(), ErrorCode::Overloaded);
    drop(tickets);
    assert!(workers.admit().is_ok());
}

#[test]
fn held_bytes_are_bounded_across_requests() {
    let workers = workers(2, 0);
    let (mut first, mut second) = (workers.admit().unwrap(), workers.admit().unwrap());
    first.hold(150).unwrap();
    assert!(second.hold(1).unwrap_err().detail().contains("--max-held-mb"));
    drop(first);
    second.hold(60).unwrap();
    assert_eq!(workers.load().held_bytes, 60);
}

#[tokio::test]
async fn a_panic_is_an_error_and_frees_the_worker() {
    let workers = workers(1, 0);
    let error = run::<()>(workers.clone(), JobSize::Small, |_| panic!("a bug")).await.unwrap_err();
    assert_eq!(error.code(), ErrorCode::Internal);
    assert_eq!(run(workers, JobSize::Small, |_| Ok(7)).await, Ok(7));
}

#[tokio::test]
async fn dropping_a_request_stops_its_work() {
    let ((started, has_started), (stopped, has_stopped)) = (oneshot::channel(), oneshot::channel());
    let request = tokio::spawn(run(workers(1, 0), JobSize::Small, |budget| {
        started.send(()).unwrap();
        let cause = std::iter::repeat_with(|| budget.check()).find_map(Result::err);
        stopped.send(cause.unwrap()).unwrap();
        Ok(())
    }));
    has_started.await.unwrap();
    request.abort();
    assert!(has_stopped.await.unwrap().detail().contains("cancelled"));
}

#[tokio::test]
async fn large_jobs_leave_a_worker_for_small_ones() {
    let workers = workers(2, 8);
    let (gates, large): (Vec<_>, Vec<_>) = (0..3)
        .map(|_| {
            let (gate, opened) = mpsc::channel::<()>();
            (gate, tokio::spawn(run(workers.clone(), JobSize::Large, move |_| Ok(opened.recv().is_err()))))
        })
        .unzip();
    while workers.load().waiting + workers.load().running < 3 {
        tokio::task::yield_now().await;
    }
    assert_eq!(run(workers, JobSize::Small, |_| Ok("served")).await, Ok("served"));
    drop(gates);
    for job in large {
        assert_eq!(job.await.unwrap(), Ok(true));
    }
}
