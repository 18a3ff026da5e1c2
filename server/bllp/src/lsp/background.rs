//! Slow answers, away from the thread that handles messages.

use super::protocol::errors::internal_error;
use bllp_analysis::with_large_stack;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use tower_lsp::jsonrpc::Result;

/// Does slow work on another thread. It is told when the request has been cancelled.
pub(super) async fn in_background<T: Send + 'static>(
    work: impl FnOnce(&dyn Fn() -> bool) -> T + Send + 'static,
) -> Result<T> {
    struct CancelOnDrop(Arc<AtomicBool>);
    impl Drop for CancelOnDrop {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }
    let guard = CancelOnDrop(Arc::default());
    let flag = guard.0.clone();
    let work = move || with_large_stack(|| work(&|| flag.load(Ordering::Relaxed)));
    tokio::task::spawn_blocking(work)
        .await
        .map_err(|_| internal_error())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_in_the_background_is_an_error() {
        let outcome: Result<()> = in_background(|_| panic!("a fault in a derivation")).await;
        assert_eq!(outcome, Err(internal_error()));
    }
}
