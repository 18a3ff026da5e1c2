//! A progress bar in the editor.

use bllp_analysis::Progress;
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::*;

/// Shows the progress that is sent, until the sender is dropped.
pub(super) fn show(client: Client, progress: Progress) -> watch::Sender<Progress> {
    let (sender, receiver) = watch::channel(progress);
    tokio::spawn(follow(client, receiver));
    sender
}

async fn follow(client: Client, mut progress: watch::Receiver<Progress>) {
    let token = NumberOrString::String(format!("bllp/check/{}", client.next_request_id()));
    let params = WorkDoneProgressCreateParams {
        token: token.clone(),
    };
    if client
        .send_request::<request::WorkDoneProgressCreate>(params)
        .await
        .is_err()
    {
        return;
    }
    let send = |step| {
        client.send_notification::<notification::Progress>(ProgressParams {
            token: token.clone(),
            value: ProgressParamsValue::WorkDone(step),
        })
    };
    let begin = WorkDoneProgressBegin {
        title: "Checking".to_owned(),
        percentage: Some(0),
        ..Default::default()
    };
    send(WorkDoneProgress::Begin(begin)).await;
    let mut percentage = 0;
    loop {
        let Progress { done, total } = *progress.borrow_and_update();
        // An edit adds work, but the protocol lets a bar only grow.
        percentage = percentage.max(100 * done / total.max(1));
        let report = WorkDoneProgressReport {
            message: Some(format!("{done} of {total} items")),
            percentage: Some(percentage as u32),
            cancellable: None,
        };
        send(WorkDoneProgress::Report(report)).await;
        if progress.changed().await.is_err() {
            return send(WorkDoneProgress::End(Default::default())).await;
        }
    }
}
